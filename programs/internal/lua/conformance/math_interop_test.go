//go:build interop

package conformance

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

// mathArguments calls try with pairs of special values, then with seeded ones of every size.
const mathArguments = `
local zero, seed = tonumber("0"), 1
local special = {zero, -zero, 1, -1, 0.5, -0.5, 2, -2, 3, -3, 1/zero, -1/zero, zero/zero, 5e-324, -5e-324, 1e-310,
  1.7976931348623157e308, -1.7976931348623157e308, math.pi, math.pi/2, 1e22, 709.7, 710.4, -745, -1074, -1075, 1023, 2^53}
for _, x in ipairs(special) do for _, y in ipairs(special) do try(x, y) end end
local function draw() seed = seed * 48271 % 2147483647 return seed / 2147483647 end
local function within(twos) return math.ldexp(draw() * 2 - 1, math.floor((draw() * 2 - 1) * twos)) end
for i = 1, 5000 do
  for _, twos in ipairs {0, 4, 11, 1023} do local x = within(twos) try(x, within(twos)) end
end`

// The tolerances are for C's own errors. Zeros, infinities and NaN must agree exactly.
func TestInteropMathAgreesOverTheWholeRange(t *testing.T) {
	for call, tolerance := range map[string]int64{
		"sin(x)": 1, "cos(x)": 1, "tan(x)": 1, "asin(x)": 1, "acos(x)": 1, "atan(x)": 1, "atan2(y, x)": 1,
		"sinh(x)": 2, "cosh(x)": 2, "tanh(x)": 2, "exp(x)": 1, "log(x)": 1, "log10(x)": 2,
		"pow(x, y)": 1, "pow(x, math.floor(y))": 1, "fmod(x, y)": 0,
	} {
		source := `local function try(x, y) emit(string.format("%.17g", math.` + call + `)) end` + mathArguments
		out, err := run(source)
		got, want := strings.Fields(out), strings.Fields(reference(t, source)[0])
		if err != nil || len(got) != len(want) {
			t.Fatalf("%s: %v", call, err)
		}
		worst, differing := int64(0), 0
		for i := range want {
			if got[i] == want[i] {
				continue
			}
			apart := floatsApart(got[i], want[i])
			if worst, differing = max(worst, apart), differing+1; apart > tolerance {
				t.Errorf("%s, case %d: %s, and in lua5.1 %s", call, i, got[i], want[i])
			}
		}
		t.Logf("%s: %d of %d differ, by up to %d in the last place", call, differing, len(want), worst)
	}
}

func floatsApart(first, second string) int64 {
	a, _ := strconv.ParseFloat(first, 64)
	b, _ := strconv.ParseFloat(second, 64)
	if !isOrdinary(a) || !isOrdinary(b) || (a < 0) != (b < 0) {
		return math.MaxInt64
	}
	apart := int64(math.Float64bits(a) - math.Float64bits(b))
	return max(apart, -apart)
}

func isOrdinary(x float64) bool { return x != 0 && !math.IsInf(x, 0) && !math.IsNaN(x) }
