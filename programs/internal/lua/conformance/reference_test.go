//go:build interop

package conformance

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"takt/programs/internal/luagen"
)

var (
	programs  = flag.Int("programs", 2000, "how many generated programs to compare with lua5.1")
	firstSeed = flag.Int("seed", 0, "the seed of the first")
)

// harness runs each program on its input with globals of its own.
const harness = `
for size in function() return io.read("*n") end do
  local env = setmetatable({emit = function(s) io.write(s, "\n") end}, {__index = _G})
  local ok = pcall(setfenv(assert(loadstring(io.read(size + 1):sub(2), "=test.lua")), env))
  io.write(ok and "" or "FAILED", "\0")
end`

// reference returns what lua5.1 prints for each program.
func reference(t *testing.T, sources ...string) []string {
	t.Helper()
	var in, stderr strings.Builder
	for _, s := range sources {
		fmt.Fprintf(&in, "%d\n%s", len(s), s)
	}
	cmd := exec.Command("lua5.1", "-e", harness)
	cmd.Stdin, cmd.Stderr = strings.NewReader(in.String()), &stderr
	out, err := cmd.Output()
	results := strings.Split(strings.ReplaceAll(string(out), "-nan", "nan"), "\x00") // the sign is the processor's choice
	if err != nil || len(results) != len(sources)+1 {
		t.Fatalf("lua5.1 gave %d results for %d programs: %v %s", len(results)-1, len(sources), err, &stderr)
	}
	return results[:len(sources)]
}

func TestInteropGeneratedProgramsAgreeWithLua51(t *testing.T) {
	const batch = 500
	compared, differing, lines, cutShort := 0, 0, 0, 0
	for first := *firstSeed; first < *firstSeed+*programs && differing < 10; first += batch {
		sources := make([]string, min(batch, *firstSeed+*programs-first))
		for i := range sources {
			sources[i] = luagen.Program(uint64(first + i))
		}
		for i, want := range reference(t, sources...) {
			compared++
			got, err := run(sources[i])
			if err != nil {
				got += "FAILED"
				cutShort++
			}
			if lines += strings.Count(want, "\n"); got != want {
				differing++
				t.Errorf("seed %d (%v): %s", first+i, err, firstDifference(got, want))
				if *programs == 1 {
					t.Log(sources[i])
				}
			}
		}
	}
	t.Logf("%d programs, %d lines of output, %d programs ended by an error", compared, lines, cutShort)
	if cutShort > *programs/20 {
		t.Error("too many programs end early to prove much")
	}
}

func firstDifference(got, want string) string {
	a, b := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	i := 0
	for a[i] == b[i] {
		i++
	}
	return fmt.Sprintf("output line %d is %q, and in lua5.1 %q", i+1, a[i], b[i])
}

// The expected results in testdata are lua5.1's, not ours.
func TestInteropCasesAgreeWithLua51(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.lua")
	for _, file := range files {
		source, _ := os.ReadFile(file)
		got, err := exec.Command("lua5.1", file).CombinedOutput()
		if want := expectedOutput(string(source)); err != nil || string(got) != want {
			t.Errorf("%s: %v: %s", file, err, firstDifference(string(got)+"?", want))
		}
	}
}

// C's functions are themselves not always correctly rounded, so these may differ in the last place.
func TestInteropMathAgreesWithLua51(t *testing.T) {
	for call, tolerance := range map[string]float64{
		"x ^ y": 1, "x ^ math.floor(y * 5)": 1, "math.exp(y * 20)": 1, "math.log(x)": 1, "math.log10(x)": 2,
		"math.sin(x)": 4, "math.cos(x)": 4, "math.tan(y)": 4, "math.atan(y)": 4, "math.atan2(y, x)": 4,
		"math.asin(y / 5)": 8, "math.acos(y / 5)": 8, "math.sinh(y)": 4, "math.cosh(y)": 4, "math.tanh(y)": 4,
	} {
		source := `for i = 1, 5000 do local x, y = i * 0.0371, (i * 7919 % 1000) / 125 - 4.001
			emit(string.format("%.17g", ` + call + `)) end`
		out, err := run(source)
		got, want := strings.Fields(out), strings.Fields(reference(t, source)[0])
		if err != nil || len(got) != len(want) {
			t.Fatalf("%s: %v", call, err)
		}
		worst, differing := 0.0, 0
		for i := range want {
			a, _ := strconv.ParseFloat(got[i], 64)
			b, _ := strconv.ParseFloat(want[i], 64)
			if a != b {
				differing++
				worst = max(worst, math.Abs((a-b)/(math.Nextafter(b, math.Inf(1))-b)))
			}
		}
		t.Logf("%s: %d of %d differ, by up to %g in the last place", call, differing, len(want), worst)
		if worst > tolerance {
			t.Errorf("%s differs by more than %g", call, tolerance)
		}
	}
}
