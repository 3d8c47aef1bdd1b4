//go:build bench

package bench

import (
	"bufio"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/sys/unix"

	"takt/programs"
	"takt/scan"
)

var workload = flag.String("workload", "testdata/stations.lua", "the plain Lua program that BenchmarkLua runs first; it needs the functions scan and digest")

const scansInTurn = 20

// A stepper runs one Lua program in an engine, under the default limits.
type stepper struct {
	b      *testing.B
	layout *scan.Layout
	set    *programs.Set
	engine *scan.Engine
	in     scan.Input
}

func newStepper(b *testing.B, source []byte, tags []scan.Tag) *stepper {
	s := &stepper{b: b, layout: scan.NewLayout(tags)}
	s.set = s.load(source)
	s.engine = scan.NewEngine(s.set.Version())
	return s
}

func (s *stepper) load(source []byte) *programs.Set {
	set, err := programs.Load(programs.Config{
		Files: fstest.MapFS{"main.lua": {Data: source}}, Layout: s.layout, Limits: programs.DefaultLimits,
		Specs: []programs.Spec{{Name: "main", File: "main.lua", Every: time.Millisecond}},
	})
	if err != nil {
		s.b.Fatal(err)
	}
	return set
}

func (s *stepper) step(requests ...scan.Request) *scan.Output {
	s.in.Time, s.in.Requests = s.in.Time+time.Millisecond, requests
	out := s.engine.Step(&s.in)
	for _, e := range out.Events {
		if e.Kind == scan.Faulted {
			s.b.Fatal(e.Message)
		}
	}
	return out
}

func readWorkload(b *testing.B, file string) []byte {
	source, err := os.ReadFile(file)
	if err != nil {
		b.Fatal(err)
	}
	return source
}

func taktTurn(b *testing.B, file string, tags []scan.Tag) turn {
	s := newStepper(b, readWorkload(b, file), tags)
	return repeated(scansInTurn, func() { s.step() })
}

// An interpreter is the command of another Lua.
type interpreter []string

var lua51, luaJIT = interpreter{"lua5.1"}, interpreter{"luajit", "-joff"}

func (i interpreter) command(b *testing.B, file, script string) *exec.Cmd {
	return exec.CommandContext(b.Context(), i[0], slices.Concat(i[1:], []string{"-e", fmt.Sprintf("dofile(%q) %s", file, script)})...)
}

// turn has the interpreter take a turn for each line that it is sent, and time it itself.
func (i interpreter) turn(b *testing.B, file string) turn {
	cmd := i.command(b, file, fmt.Sprintf(`
		for _ in io.lines() do
			local start = os.clock()
			for _ = 1, %d do scan(0.001) end
			print(os.clock() - start)
			io.flush()
		end`, scansInTurn))
	in, _ := cmd.StdinPipe() // these fail only for want of descriptors, and then so does Start
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = cmd.Wait() })
	answers := bufio.NewReader(out)
	return func() time.Duration {
		var seconds float64
		fmt.Fprintln(in)
		if _, err := fmt.Fscanln(answers, &seconds); err != nil {
			b.Fatal(i[0], ": ", err)
		}
		return time.Duration(seconds * 1e9 / scansInTurn)
	}
}

// checkDigest makes sure that Takt does the same work as lua5.1. A workload's digest function sums up its state.
func checkDigest(b *testing.B, file string) {
	const scans = 2000
	s := newStepper(b, fmt.Appendf(readWorkload(b, file), `
		local work = scan
		result = false
		function scan(dt)
			work(dt)
			if sys.cycle == %d then result = digest() end
		end`, scans), nil)
	for range scans {
		s.step()
	}
	watch, err := s.set.Watch("main.result")
	if err != nil {
		b.Fatal(err)
	}
	got, err := watch.Read()
	if err != nil {
		b.Fatal(err)
	}
	out, err := lua51.command(b, file, fmt.Sprintf(`for _ = 1, %d do scan(0.001) end io.write(("%%.17g"):format(digest()))`, scans)).CombinedOutput()
	if want, _ := strconv.ParseFloat(string(out), 64); err != nil || want == 0 || got.Float() != want {
		b.Fatalf("%s gives %.17g, but in lua5.1 %s (%v)", file, got.Float(), out, err)
	}
}

// stationTags are those of blocks.lua.
func stationTags() (tags []scan.Tag) {
	for i := 1; i <= 100; i++ {
		for _, name := range []string{"level", "drive", "batches"} {
			tags = append(tags, scan.Tag{Name: fmt.Sprintf("mem.station%d.%s", i, name), Kind: scan.MemoryTag, Type: scan.Real})
		}
	}
	return tags
}

// stayOnOneCore binds the benchmark's thread, and so the processes that it starts: cores differ in their noise.
func stayOnOneCore(b *testing.B) {
	runtime.LockOSThread() // never undone, so the thread ends with the benchmark
	var allowed, one unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil {
		b.Fatal(err)
	}
	for core := 0; one.Count() == 0; core++ {
		if allowed.IsSet(core) {
			one.Set(core)
		}
	}
	if err := unix.SchedSetaffinity(0, &one); err != nil {
		b.Fatal(err)
	}
}

// A race is the time of one workload's scan in Takt, in lua5.1 and, unless that is 0, in LuaJIT's interpreter.
type race struct{ takt, reference, jit time.Duration }

// runRace checks and times a workload. Further turns join the rotation, and their times are returned too.
func runRace(b *testing.B, file string, further ...turn) (race, []time.Duration) {
	checkDigest(b, file)
	jit := func() time.Duration { return 0 }
	if _, err := exec.LookPath(luaJIT[0]); err == nil {
		jit = luaJIT.turn(b, file)
	}
	t := alternate(500, append([]turn{taktTurn(b, file, nil), lua51.turn(b, file), jit}, further...)...)
	return race{t[0], t[1], t[2]}, t[3:]
}

func (r race) ratio() float64    { return timesOf(r.takt, r.reference) }
func (r race) jitRatio() float64 { return timesOf(r.jit, r.reference) }

func (r race) report(name string, target float64) {
	report(name, "%.1f µs, %.2f times lua5.1's %.1f µs%s; target %.2g: %s",
		inMicros(r.takt), r.ratio(), inMicros(r.reference), jitMark(r.jitRatio()), target, metOrMissed(r.ratio() <= target))
}

func jitMark(ratio float64) string {
	if ratio == 0 {
		return " (luajit is not installed)"
	}
	return fmt.Sprintf(" (luajit -joff %.2f)", ratio)
}

// BenchmarkLua times a whole cycle of Takt, with the budget on, against a mere call in the others.
func BenchmarkLua(b *testing.B) {
	stayOnOneCore(b)
	plain, further := runRace(b, *workload, taktTurn(b, "testdata/blocks.lua", stationTags()))
	plain.report(filepath.Base(*workload), 0.8)
	blocks := race{further[0], plain.reference, plain.jit}
	report("The same logic with tags and blocks", "%.1f µs, %.2f times lua5.1, target 0.8: %s; %.2f times the plain logic",
		inMicros(blocks.takt), blocks.ratio(), metOrMissed(blocks.ratio() <= 0.8), timesOf(blocks.takt, plain.takt))

	kinds := []string{"objects.lua", "arrays.lua", "queues.lua", "strings.lua", "machines.lua"}
	mean, jitMean := 1.0, 1.0
	for _, name := range kinds {
		r, _ := runRace(b, "testdata/"+name)
		r.report(name, 1.5)
		mean *= math.Pow(r.ratio(), 1/float64(len(kinds)))
		jitMean *= math.Pow(r.jitRatio(), 1/float64(len(kinds)))
	}
	report(fmt.Sprintf("  the geometric mean of these %d", len(kinds)), "%.2f times lua5.1%s; target 1: %s", mean, jitMark(jitMean), metOrMissed(mean <= 1))
}
