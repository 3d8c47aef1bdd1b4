package project

import (
	"fmt"
	"strings"
	"testing"

	"takt/internal/textfile"
	"takt/scan"
)

const fourValves = `programs: [{file: main.lua, with: {N: 1, LIST: [1, 2, 3], CFG: {valve: 1, delay: 1}}}]
buses: {net: {tcp: "127.0.0.1:502"}}
devices: {rio: {model: modbus, bus: net, address: 1, optional: true, tags: {di: {discrete: 0, count: 2}, out: {coil: 0, count: 4, kind: output}}}}
signals: {lamp: "rio.out[4]", tanks: [{valve: "rio.out[1]"}, {valve: "rio.out[2]"}]}
memory: {on: {type: bool, count: 3, initial: true}, sel: {type: int, initial: 3}}`

func once(code string) string { return "function scan() if sys.first_scan then " + code + " end end" }

func TestAnEditOfAnIndexMakesTheOldOutputSafe(t *testing.T) {
	for _, c := range []struct{ source, from, to, want string }{
		{"function scan() for i, on in ipairs(mem.on) do rio.out[i] = on end end", "count: 3", "count: 2", "true true false -"},
		{"function scan() for i = 1, #rio.di do rio.out[i] = true end end", "discrete: 0, count: 2", "discrete: 0, count: 1", "true false - -"},
		{once("rio.out[N] = true"), "N: 1", "N: 2", "false - - -"},
		{once("tanks[N].valve = true"), "N: 1", "N: 2", "false - - -"},
		{once("rio.out[CFG.valve] = true"), "valve: 1", "valve: 2", "false - - -"},
		{once("for _, n in ipairs(LIST) do rio.out[n] = true end"), "[1, 2, 3]", "[1, 2]", "true true false -"},
		{"local VALVE = 1 " + once("rio.out[VALVE] = true"), "VALVE = 1", "VALVE = 2", "false - - -"},
		{"local all = {2, 3} " + once("for _, n in ipairs(all) do rio.out[n] = true end"), "{2, 3}", "{3}", "- false true -"},

		// These edits have nothing to do with the output.
		{once("rio.out[CFG.valve] = true"), "delay: 1", "delay: 2", "true - - -"},
		{once("rio.out[mem.sel] = true"), "N: 1", "N: 3", "- - true -"},
		{"local DELAY, all = 3, {1} " + once("all[1] = mem.sel rio.out[all[1]] = true"), "= 3,", "= 4,", "- - true -"},
	} {
		m := runMachine(t, fourValves, c.source)
		m.reload(strings.Replace(fourValves, c.from, c.to, 1), strings.Replace(c.source, c.from, c.to, 1))
		m.events = append(m.events, c.source)
		m.expect("rio.out", c.want)
	}
}

func TestAReloadThatWouldPutAnIndexOutOfRangeIsRefused(t *testing.T) {
	const source = "function scan() lamp = mem.on[mem.sel] end"
	m := runMachine(t, fourValves, source)
	if err := m.tryReload(strings.Replace(fourValves, "count: 3", "count: 2", 1), source); !strings.Contains(fmt.Sprint(err), "there is no mem.on[3]") {
		t.Errorf("got %v", err)
	}
	m.expect("sys.programs.main.running", "true")
	m.expect("rio.out[4]", "true")
}

func TestAMovedSignalDoesNotRestartAFaultedProgram(t *testing.T) {
	const source = "function scan() lamp = true assert(sys.cycle > 1) end"
	m := runMachine(t, fourValves, source)
	m.reload(strings.Replace(fourValves, "rio.out[4]", "rio.out[3]", 1), source)
	m.step()
	m.expect("sys.programs.main.running", "false")
}

func TestAnOperatorsOutputGoesSafeWhenItsSignalMoves(t *testing.T) {
	m := runMachine(t, fourValves, once(""))
	for _, name := range []string{"lamp", "tanks[1].valve"} {
		id, _ := m.build.Layout.Lookup(name)
		m.step(scan.Request{Action: scan.Set, Tag: id, Value: scan.BoolValue(true)})
	}
	m.reload(strings.Replace(fourValves, "rio.out[4]", "rio.out[3]", 1), once(""))
	m.expect("rio.out", "true - - false")
}

func TestAStoredItemOfAListOfSignalsIsNeverGuessed(t *testing.T) {
	inserted := strings.Replace(fourValves, "tanks: [", `tanks: [{valve: "rio.out[3]"}, `, 1)
	const stored = "local mine function scan() mine = mine or tanks[2] mine.valve = true end"
	if err := runMachine(t, fourValves, stored).tryReload(inserted, stored); !strings.Contains(fmt.Sprint(err), "it holds tanks[2], whose tags are now tanks[3]") {
		t.Errorf("got %v", err)
	}
	m := runMachine(t, fourValves, stored)
	m.reload(strings.Replace(fourValves, "rio.out[2]", "rio.out[3]", 1), stored)
	m.expect("rio.out", "- false true -")

	const named = "local mine = tanks[2] function scan() mine.valve = true end"
	m = runMachine(t, fourValves, named)
	m.reload(inserted, named)
	m.expect("rio.out", "true false - -")
}

func TestTheCheckerFindsTwoWritersBehindALocalOrAConstant(t *testing.T) {
	for code, want := range map[string]string{
		"local tank = tanks[1] tank.valve = true": "main.lua:1: warning: tanks[1].valve (rio.out[1]) is written by main here and by other too",
		"rio.out[N] = true":                       "main.lua:1: warning: tanks[1].valve (rio.out[1]) is written by main here and by other too",
		"rio.out[mem.sel] = true":                 "",
		"rio.out[N + 1] = true":                   "",
	} {
		b, err := Load(textfile.Folder{
			File:       strings.Replace(fourValves, "programs: [", "programs: [other.lua, ", 1),
			"main.lua": "function scan() " + code + " end", "other.lua": "function scan() rio.out[1] = true end",
		}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(b.Warnings.Lines(), "\n"); !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", code, got, want)
		}
	}
}
