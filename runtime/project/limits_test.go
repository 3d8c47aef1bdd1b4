package project

import (
	"fmt"
	"runtime/metrics"
	"strings"
	"testing"

	"takt/internal/diag"
	"takt/internal/textfile"
)

// numbered repeats a pattern, with its number in the place of each #.
func numbered(n int, pattern string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.ReplaceAll(pattern, "#", fmt.Sprint(i)))
	}
	return b.String()
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// All that is allocated on the way bounds both the memory and the time.
func TestPastALimitTheRefusalIsClearAndCheap(t *testing.T) {
	laughs := "memory:\n a: &a0 {x: 1}\n"
	for i := range 30 {
		laughs += fmt.Sprintf(" a%d: &a%d {<<: [%s]}\n", i, i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 9))
	}
	const program, modbus = "programs: [main.lua]", "buses: {l: {tcp: 'a:1'}}\ndevices:\n m: {model: modbus, bus: l, address: 1, tags: "
	for _, c := range []struct{ yaml, lua, want string }{
		{yaml: strings.Repeat("[", 2<<20), want: "larger than 1 MiB"},
		{yaml: strings.Repeat("#\n", 200_000), want: "more than 200000 punctuation marks"},
		{yaml: strings.Repeat("[", 20_000), want: "nested more than 16 deep"},
		{yaml: strings.Repeat("- ", 20_000), want: "nested more than 16 deep"},
		{yaml: strings.Repeat("a: ", 20_000), want: "nested more than 16 deep"},
		{yaml: strings.Repeat("a", 200) + ": 1", want: "longer than 128 bytes"},
		{yaml: numbered(20_000, "k#: 1\n"), want: "at most 10000 keys"},
		{yaml: numbered(2000, "k#:\n"), want: "keys have no value"},
		{yaml: "{" + numbered(2000, "k#,"), want: "keys have no value"},
		{yaml: laughs, want: "aliases expand"},
		{yaml: "memory: &a {<<: [*a, *a]}", want: "aliases expand"},
		{yaml: modbus + "[&a " + strings.Repeat("x", 100_000) + strings.Repeat(", *a", 9000) + "]}", want: "aliases expand"},
		{yaml: "buses:\n" + numbered(300, " b#: {socketcan: c#}\n"), want: "at most 256 buses"},
		{yaml: "buses: {b: {mqtt: a}}\ndevices:\n" + numbered(1100, " d#: {model: takt, bus: b, prefix: p#, tags: {mem.x: {type: int}}}\n"), want: "at most 1024 devices"},
		{yaml: "programs: [" + numbered(300, "p#.lua,") + "]", want: "at most 256 programs"},
		{yaml: "memory:\n" + numbered(1000, " t#: {type: x}\n"), want: "checking stopped after 100 problems"},
		{yaml: "cycle: " + strings.Repeat("x", 100_000), want: "cycle takes a number with a unit"},
		{yaml: "store: {logs: {keep: 1y}}", want: `not "1y"; the units are s, min, h and d`},
		{program, strings.Repeat(" ", 5<<20), "larger than 4 MiB"},
		{program, "x = " + strings.Repeat("(", 1<<20), "more than 250000 words and symbols"},
		{program, "function scan()" + numbered(20_000, " g#()") + " end", "checking stopped after 100 problems"},
	} {
		files := textfile.Folder{File: c.yaml, "main.lua": c.lua}
		for i := range 300 {
			files[fmt.Sprintf("p%d.lua", i)] = "function scan() end"
		}
		before := allocated()
		_, err := Load(files, nil)
		report, used := diag.Problems(err).Error(), (allocated()-before)>>20
		if !strings.Contains(report, c.want) || len(report) > 20_000 || used > 400 {
			t.Errorf("%s: took %d MB, and gave %d bytes: %.300s", c.want, used, len(report), report)
		}
	}
}
