package blocks

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/programs/internal/lua/stdlib"
)

// A recording must replay bit for bit on another processor. Check the others with
//
//	GOARCH=arm64 go test -exec qemu-aarch64
//	GOARCH=arm go test -exec qemu-arm
//
// A new digest means that existing recordings may replay differently.
func TestArithmeticIsTheSameOnEveryProcessor(t *testing.T) {
	for _, c := range []struct{ name, digest, source string }{
		{"circular", "65fd771866e1ba81", `return function(x, y)
			keep(math.sin(x), math.cos(x), math.tan(x), math.asin(x), math.acos(x), math.atan(x), math.atan2(y, x)) end`},
		{"hyperbolic", "6eb5ef31c41e1e93", `return function(x) keep(math.sinh(x), math.cosh(x), math.tanh(x)) end`},
		{"powers", "42434141ebf08574", `return function(x, y)
			keep(math.exp(x), math.exp(700 + y), math.exp(y - 720), math.log(x), math.log10(x), math.sqrt(x))
			keep(x ^ y, math.pow(x, math.floor(y)), 10 ^ (290 + y), 10 ^ (y - 300)) end`},
		{"parts", "c3ec8fa38e59cf77", `return function(x, y)
			keep(math.abs(x), math.ceil(x), math.floor(x), math.deg(x), math.rad(x), math.fmod(x, y), math.ldexp(x, y))
			keep(math.min(x, y), math.max(x, y), math.modf(x)) keep(math.frexp(x)) end`},
		{"random", "b27d890ccb0be09e", `return function(x, y)
			math.randomseed(x)
			keep(math.random(), math.random(1000), math.random(math.min(x, y), math.max(x, y))) end`},
		{"operators", "599508dd1b49c26f", `return function(x, y)
			keep(x + y, x - y, x * y, x / y, x % y, -x, x * y + x, x < y, x <= y, x == y, tostring(x) * y, ({1, 2})[x])
			local n = 0
			for i = x, y, (y - x) / 3 do keep(i) n = n + 1 if n > 4 then break end end end`},
		{"bits", "e23dcfa1631d75ba", `return function(x, y)
			keep(bit.tobit(x), bit.bnot(x), bit.bswap(x), bit.band(x, y), bit.bor(x, y), bit.bxor(x, y), bit.tohex(x, y))
			keep(bit.lshift(x, y), bit.rshift(x, y), bit.arshift(x, y), bit.rol(x, y), bit.ror(x, y)) end`},
		{"text", "72d5d9d7d825e8bb", `return function(x, y)
			keep(x .. "", tostring(x / y), tonumber(tostring(x)), ("abcdef"):sub(x, y))
			keep(("%d %u %x %o %c %e %+.3f %.17g %#G"):format(x, x, x, x, x, x, x, x, x / y)) end`},
		{"blocks", "22629090e99febae", `
			local control = pid {kp = 1.3, ki = 0.7, kd = 0.11, min = -900, max = 900, filter = 0.3}
			local slope, filter, line = ramp(3.7, 5.3), lowpass(0.9), scale(0.3, 19.7, -1.1, 101.3)
			return function(x, y)
				if not (math.abs(x) < 1e4 and math.abs(y) < 1e4) then return end
				if y > 20 then control.kp, filter.tau = y / 100, 1 / y ^ 2 end
				keep(control(x, y, x > 50 and y), control.integral, slope(x), filter(x), line(x)) end`},
		{"later blocks", "abb8781919b369a1", `
			local mean, total, line = average(7), integrate(60), curve{{-90.1, 3.3}, {0.7, -1.9}, {1000.3, 77.7}}
			return function(x, y)
				if math.abs(x) < 1e4 and math.abs(y) < 1e4 then keep(mean(x), total(y), line(x)) end end`},
	} {
		if got := digest(t, c.source); got != c.digest {
			t.Errorf("%s: the digest is %s, want %s", c.name, got, c.digest)
		}
	}
}

// digest calls the function that the source returns once a scan, and hashes what it keeps.
func digest(t *testing.T, source string) string {
	t.Helper()
	vm, hash := stdlib.New(lua.Limits{Instructions: 1e6, Memory: 64 << 20, Watchdog: time.Minute}), sha256.New()
	vm.Globals.SetField("keep", lua.Func(func(vm *lua.VM) int {
		for i := 1; i <= vm.Count(); i++ {
			hash.Write([]byte(exactText(vm, vm.Arg(i)) + "\n"))
		}
		return 0
	}))
	host := Open(vm, false)
	chunk, err := compile.File(vm, "digest.lua", "scan = (function() "+source+" end)()", nil)
	if err == nil {
		err = vm.Run(chunk.Main.Value())
	}
	host.Scanning = true
	for i, pair := range argumentPairs() {
		if err != nil {
			break
		}
		host.Advance(time.Duration(1+i%97) * 1_000_003)
		err = vm.Run(vm.Globals.Field("scan"), lua.Number(pair[0]), lua.Number(pair[1]))
	}
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

// exactText leaves out only the bits of a NaN, which no program can see.
func exactText(vm *lua.VM, v lua.Value) string {
	if n, ok := v.Number(); ok {
		return fmt.Sprintf("%b", n)
	}
	return vm.ToString(v)
}

// argumentPairs returns all pairs of special values, then seeded numbers of every size.
func argumentPairs() (pairs [][2]float64) {
	special := []float64{math.NaN()}
	for _, x := range []float64{
		0, 0.5, 1, 2, 3, math.Pi, 710, 1075, 1 << 31, 1 << 32, 1 << 53, 1 << 63, 1 << 64,
		math.SmallestNonzeroFloat64, 0x1p-1022, math.MaxFloat64, math.Inf(1),
	} {
		special = append(special, x, -x)
	}
	for _, x := range special {
		for _, y := range special {
			pairs = append(pairs, [2]float64{x, y})
		}
	}
	random := rand.NewPCG(1, 2)
	draw := func(twos uint64) float64 {
		return math.Ldexp(float64(int64(random.Uint64())>>10), int(random.Uint64()%(2*twos+1))-int(twos)-53)
	}
	for range 1000 {
		for _, twos := range []uint64{0, 4, 11, 70, 1074} {
			pairs = append(pairs, [2]float64{draw(twos), draw(twos)})
		}
	}
	return pairs
}
