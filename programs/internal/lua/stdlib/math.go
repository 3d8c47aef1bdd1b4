package stdlib

import (
	"math"

	"takt/programs/internal/lua"
	"takt/programs/internal/lua/exact"
)

func openMath(vm *lua.VM) {
	const degree = math.Pi / 180
	lib := library(vm, "math", []function{
		unary("abs", math.Abs), unary("ceil", math.Ceil), unary("floor", math.Floor),
		unary("sqrt", math.Sqrt), unary("exp", exact.Exp), unary("log", exact.Log), unary("log10", exact.Log10),
		unary("sin", exact.Sin), unary("cos", exact.Cos), unary("tan", exact.Tan),
		unary("asin", exact.Asin), unary("acos", exact.Acos), unary("atan", exact.Atan),
		unary("sinh", exact.Sinh), unary("cosh", exact.Cosh), unary("tanh", exact.Tanh),
		unary("deg", func(x float64) float64 { return x / degree }),
		unary("rad", func(x float64) float64 { return x * degree }),
		binary("atan2", exact.Atan2), binary("fmod", math.Mod), binary("pow", exact.Pow),
		folding("min", lesser), folding("max", greater),
		plain("modf", modf), plain("frexp", frexp), plain("ldexp", ldexp),
		plain("random", random), plain("randomseed", randomseed),
	})
	lib.SetField("pi", lua.Number(math.Pi))
	lib.SetField("huge", lua.Number(math.Inf(1)))
}

// lesser and greater keep the first of two that cannot be ordered, as Lua 5.1 does and Go's min does not.
func lesser(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

func greater(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func modf(vm *lua.VM) int {
	whole, fraction := math.Modf(vm.NumberArg(1))
	if math.IsInf(whole, 0) {
		fraction = math.Copysign(0, whole)
	}
	return vm.PushNumber(whole) + vm.PushNumber(fraction)
}

func frexp(vm *lua.VM) int {
	fraction, exponent := math.Frexp(vm.NumberArg(1))
	return vm.PushNumber(fraction) + vm.PushNumber(float64(exponent))
}

func ldexp(vm *lua.VM) int {
	return vm.PushNumber(math.Ldexp(vm.NumberArg(1), vm.IntArg(2)))
}

func random(vm *lua.VM) int {
	fraction := float64(vm.Random.Uint64()>>11) / (1 << 53)
	low, n := 1.0, vm.Count()
	switch n {
	case 0:
		return vm.PushNumber(fraction)
	case 1:
	case 2:
		low = math.Trunc(vm.NumberArg(1))
	default:
		vm.Errorf("wrong number of arguments")
	}
	high := math.Trunc(vm.NumberArg(n))
	if high < low {
		vm.ArgErrorf(n, "interval is empty")
	}
	return vm.PushNumber(math.Floor(fraction*(high-low+1)) + low)
}

func randomseed(vm *lua.VM) int {
	vm.Random.Seed(uint64(lua.ToInt64(vm.NumberArg(1))), 0)
	return 0
}
