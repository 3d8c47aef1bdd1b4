package stdlib

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	"takt/programs/internal/lua"
)

// openBit provides the functions of Lua BitOp, the usual bit library of Lua 5.1.
// They work on 32 bits, and their results are signed.
func openBit(vm *lua.VM) {
	library(vm, "bit", []function{
		unary("tobit", tobit),
		unary("bnot", func(a float64) float64 { return signed(^bitsOf(a)) }),
		unary("bswap", func(a float64) float64 { return signed(bits.ReverseBytes32(bitsOf(a))) }),
		foldingFrom("band", tobit, func(a, b float64) float64 { return signed(bitsOf(a) & bitsOf(b)) }),
		foldingFrom("bor", tobit, func(a, b float64) float64 { return signed(bitsOf(a) | bitsOf(b)) }),
		foldingFrom("bxor", tobit, func(a, b float64) float64 { return signed(bitsOf(a) ^ bitsOf(b)) }),
		binary("lshift", func(a, n float64) float64 { return signed(bitsOf(a) << places(n)) }),
		binary("rshift", func(a, n float64) float64 { return signed(bitsOf(a) >> places(n)) }),
		binary("arshift", func(a, n float64) float64 { return float64(int32(bitsOf(a)) >> places(n)) }),
		binary("rol", func(a, n float64) float64 { return signed(bits.RotateLeft32(bitsOf(a), places(n))) }),
		binary("ror", func(a, n float64) float64 { return signed(bits.RotateLeft32(bitsOf(a), -places(n))) }),
		plain("tohex", bitHex),
	})
}

func bitsOf(n float64) uint32 { return uint32(lua.ToInt64(math.RoundToEven(n))) }
func signed(b uint32) float64 { return float64(int32(b)) }
func tobit(n float64) float64 { return signed(bitsOf(n)) }
func places(n float64) int    { return int(bitsOf(n) & 31) }

func bitHex(vm *lua.VM) int {
	text, digits := fmt.Sprintf("%08x", bitsOf(vm.NumberArg(1))), vm.OptionalInt(2, 8)
	if digits < 0 {
		text, digits = strings.ToUpper(text), -digits
	}
	return vm.Push(copyString(vm, text[8-min(digits, 8):]))
}
