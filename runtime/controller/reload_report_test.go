package controller_test

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/runtime/sources"
	"takt/scan"
)

func inVirtualTime(t *testing.T, files controllertest.Files, test func(r *controllertest.Rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := controllertest.Start(t, files, controller.Options{Clock: &stallingClock{origin: time.Now()}})
		time.Sleep(time.Second)
		test(r)
	})
}

// apply returns the report of an edit, and checks that the preview has foreseen what it says of faults and memory.
func apply(r *controllertest.Rig, name, text string) string {
	r.T.Helper()
	preview, err := r.Preview([]sources.File{{Name: name, Text: text}})
	r.Must(err)
	controllertest.Files{name: text}.Write(r.T, r.Dir)
	result, err := r.Reload("test")
	r.Must(err)
	for i, p := range result.Programs {
		preview.Reload.Programs[i].Tried = p.Tried
	}
	if preview.Reload.String() != result.String() {
		r.T.Errorf("the preview was\n%v\nand the report is\n%v", preview.Reload, result)
	}
	return result.String()
}

func expectText(r *controllertest.Rig, got, want string) {
	r.T.Helper()
	if !strings.Contains(got, want) {
		r.T.Errorf("%q is missing from\n%s", want, got)
	}
}

func expectAlarms(r *controllertest.Rig, want ...string) {
	r.T.Helper()
	synctest.Wait()
	var got []string
	for _, a := range r.Glance().Alarms {
		got = append(got, a.Source+": "+a.Message)
	}
	if !slices.Equal(got, want) {
		r.T.Errorf("the alarms are %q, want %q", got, want)
	}
}

const (
	jamMemory  = "memory: {jam: {type: bool, initial: true}}\n"
	jamProgram = "function scan()\n  if mem.jam then error('jam') end\nend"
	jamAlarm   = "main: the program has faulted: main.lua:2: jam"
)

func afterAFault(t *testing.T, test func(r *controllertest.Rig)) {
	inVirtualTime(t, controllertest.Files{"takt.yaml": jamMemory + "programs: [main.lua]", "main.lua": jamProgram}, func(r *controllertest.Rig) {
		r.Must(r.Set(r.T.Context(), "mem.jam", scan.BoolValue(false), "test"))
		expectAlarms(r, jamAlarm)
		test(r)
	})
}

func TestTheAlarmOfAFaultClearsWithIt(t *testing.T) {
	for name, end := range map[string]func(r *controllertest.Rig){
		"reset":      func(r *controllertest.Rig) { r.Must(r.Reset("main", "test")) },
		"cold reset": func(r *controllertest.Rig) { r.Must(r.ColdReset("main", "test")) },
		"removal":    func(r *controllertest.Rig) { apply(r, "takt.yaml", jamMemory) },
		"edit": func(r *controllertest.Rig) {
			expectText(r, apply(r, "main.lua", "function scan() end"), "it was faulted, and this edit restarts it")
			r.AwaitLog("restarted by a reload")
		},
	} {
		t.Run(name, func(t *testing.T) {
			afterAFault(t, func(r *controllertest.Rig) {
				end(r)
				expectAlarms(r)
			})
		})
	}
}

func TestTheAlarmOfAFaultOutlastsAStopAndARefusedEdit(t *testing.T) {
	afterAFault(t, func(r *controllertest.Rig) {
		r.Must(r.Stop("test"))
		r.Must(r.Start("test"))
		controllertest.Files{"main.lua": "function scan() error('worse') end"}.Write(r.T, r.Dir)
		if _, err := r.Reload("test"); err == nil {
			r.T.Error("the edit was accepted")
		}
		expectAlarms(r, jamAlarm)
	})
}

func TestACommentMovesAFaultToItsNewLine(t *testing.T) {
	afterAFault(t, func(r *controllertest.Rig) {
		expectText(r, apply(r, "main.lua", "-- Two more\n-- lines.\n"+jamProgram), "it stays faulted")
		expectAlarms(r, "main: the program has faulted: main.lua:4: jam")
		if p := r.Glance().Programs["main"]; p.State != "faulted" || p.Fault.Line != 4 {
			r.T.Errorf("the program is %s, with %v", p.State, p.Fault)
		}
	})
}

func TestEditedMemoryKeepsAValueThatFits(t *testing.T) {
	for _, c := range []struct{ before, value, after, want, report string }{
		{"type: int", "42", "type: real", "42", "mem.x keeps its value, 42"},
		{"type: int, initial: 5", "42", "type: real, initial: 5.0", "42", "type of mem.x: int -> real"},
		{"type: int, initial: 5", "42", "type: real, initial: 7.5", "7.5", "mem.x is now 7.5, its new initial value"},
		{"type: real, retain: true", "42", "type: int, retain: true, initial: 1", "42", "mem.x keeps its value, 42"},
		{"type: real, initial: 1.5", "3", "type: int, initial: 1", "3", "mem.x keeps its value, 3"},
		{"type: real", "2.5", "type: int", "0", "mem.x is now 0, since its value 2.5 does not fit any more"},
		{"type: enum, choices: [a, b]", "b", "type: text", "b", `mem.x keeps its value, "b"`},
		{"type: text", "b", "type: enum, choices: [a, b], initial: a", "b", `mem.x keeps its value, "b"`},
		{"type: text", "c", "type: enum, choices: [a, b]", "a", `mem.x is now "a", since its value "c"`},
		{"type: enum, choices: [a, b]", "a", "type: enum, choices: [c, b, a]", "a", "choices of mem.x: a, b -> c, b, a"},
		{"type: enum, choices: [idle, auto, hand]", "hand", "type: enum, choices: [idle, auto, manual]", "idle", `mem.x is now "idle", since its value "hand"`},
		{"type: enum, choices: [a, b, c], retain: true", "c", "type: enum, choices: [a, b], retain: true, initial: b", "b", `mem.x is now "b"`},
		{"type: int", "42", "type: int, safe: hold", "42", "safe value of mem.x: none -> hold"},
	} {
		inVirtualTime(t, controllertest.Files{"takt.yaml": "memory: {x: {" + c.before + "}}"}, func(r *controllertest.Rig) {
			_, tag, _ := r.Find("mem.x")
			value, err := tag.Parse(c.value)
			r.Must(err)
			r.Must(r.Set(r.T.Context(), "mem.x", value, "test"))
			expectText(r, apply(r, "takt.yaml", "memory: {x: {"+c.after+"}}"), c.report)
			if got := r.Get("mem.x").Value.String(); got != c.want {
				r.T.Errorf("%s with %s became %s with %s, want %s", c.before, c.value, c.after, got, c.want)
			}
		})
	}
}
