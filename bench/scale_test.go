//go:build bench

package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"takt/runtime/project"
)

// ownNames are those that each copy of the showcase needs for itself. A number goes after the first group.
var ownNames = []*regexp.Regexp{
	regexp.MustCompile(`\b(cell|ram|meter|motor|counter)([.:])`),
	regexp.MustCompile(`\b(valve|gate|ram_is|window|seat|fit|limit|oil|pump|box)([.:])`),
	regexp.MustCompile(`(mem\.\w+|logs\.parts|bus: \w+|can0|ttyUSB\d)()`),
	regexp.MustCompile(`(?m)^(  (?:can|line|panel|recipes?|mode|jog|last|parts|rejects|ready))([.:])`),
	regexp.MustCompile(`((?:\n |type:) (?:kN|mm|fitting))([:,\n])`),
	regexp.MustCompile(`(\w+)(\.lua)`),
}

// presses returns a project with that many of the showcase's stations, each on its own buses.
func presses(b *testing.B, n int) string {
	dir, files, sections := showcase(b), map[string]string{}, map[string]string{}
	copyOf := func(file string, i int) string {
		data, _ := os.ReadFile(filepath.Join(dir, file))
		for _, name := range ownNames {
			data = name.ReplaceAll(data, fmt.Appendf(nil, "${1}%d$2", i))
		}
		return string(data)
	}
	for i := range n {
		for _, m := range regexp.MustCompile(`(?m)^(\w+:\n)((?:  .*\n|\n)*)`).FindAllStringSubmatch(copyOf(project.File, i), -1) {
			if sections[m[1]] += m[2]; m[1] == "archive:\n" { // its one key has a list
				sections[m[1]] = strings.Replace(sections[m[1]], "]\n\n  tags: [", ", ", 1)
			}
		}
		for _, program := range []string{"press", "recipe", "hydraulics"} {
			files[fmt.Sprint(program, i, ".lua")] = copyOf(program+".lua", i)
		}
		files["plant.lua"] += fmt.Sprintf("do\n%s\nend\n", strings.Replace(copyOf("plant.lua", i), "function scan(", "plants[#plants + 1] = function(", 1))
	}
	files["plant.lua"] = "local plants = {}\n" + files["plant.lua"] + "function scan(dt) for _, plant in ipairs(plants) do plant(dt) end end"
	for key, entries := range sections {
		files[project.File] += key + entries
	}
	if err := os.Remove(filepath.Join(dir, "panel.yaml")); err != nil { // it has the names of one station
		b.Fatal(err)
	}
	for file, text := range files {
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600); err != nil {
			b.Fatal(err)
		}
	}
	return dir
}

// BenchmarkTenShowcases compares ten stations in one controller with one.
func BenchmarkTenShowcases(b *testing.B) {
	one, ten := presses(b, 1), presses(b, 10)
	check := func(dir string) turn {
		return func() time.Duration {
			start := time.Now()
			if out, err := exec.Command("../bin/takt", "-C", dir, "check").CombinedOutput(); err != nil {
				b.Fatalf("%v\n%s", err, out)
			}
			return time.Since(start)
		}
	}
	compare := func(measure, unit string, one, ten float64) {
		report(measure, "%.1f %s; one takes %.1f; %.1f times, of at most 10: %s", ten, unit, one, ten/one, verdict(ten <= 10*one))
	}
	times := alternate(30, check(one), check(ten), check(presses(b, 80)))
	compare("Ten showcases: takt check", "ms", times[0].Seconds()*1e3, times[1].Seconds()*1e3)
	report("  of eighty", "%.0f ms; %.1f times that of ten", times[2].Seconds()*1e3, timesOf(times[2], times[1]))
	var scans, memory, share [2]float64
	for i, dir := range []string{one, ten} {
		p := launch(b, dir, "--sim")
		memory[i], share[i] = p.usage()
		scans[i] = float64(p.status().ScanTime.P50)
		p.stop()
	}
	compare("  the median scan", "µs", scans[0], scans[1])
	compare("  PSS, with the simulators", "MB", memory[0], memory[1])
	compare("  of a core, with the simulators", "%", share[0], share[1])
}
