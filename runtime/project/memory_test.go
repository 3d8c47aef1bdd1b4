package project

import (
	"strings"
	"testing"

	"takt/internal/textfile"
)

func TestWarningsOfMemory(t *testing.T) {
	const handover = "takt.yaml:3: warning: mem.ready is written by pump and read by press, and it keeps its last value if pump faults"
	for _, c := range []struct{ declaration, reads, want string }{
		{"{type: bool}", "mem.ready", handover},
		{"{type: bool}", "mem.ready and sys.programs.press.running", handover},
		{"{type: bool}", "mem.ready and sys.programs.pump.running", ""},
		{"{type: bool}", "mem.ready and sys.programs[tostring('pump')].running", ""},
		{"{type: bool}", "m.ready", handover},
		{"{type: bool}", "m.ready and s.programs.pump.running", ""},
		{"{type: bool}", "true", ""},
		{"{type: bool} # takt:ignore", "mem.ready", ""},
		{"{type: bool, safe: false}", "mem.ready", ""},
		{"{type: bool, safe: hold, retain: true}", "mem.ready", ""},
		{"{type: enum, choices: [a, b], safe: hold}", "mem.ready", ""},
		{"{type: int}", "mem.ready", ""},
		{"{type: bool, safe: false, retain: true}", "mem.ready", "takt.yaml:3: warning: mem.ready always starts from its safe value, so retain"},
		{"{type: bool, safe: false, initial: true}", "mem.ready", "takt.yaml:3: warning: mem.ready always starts from its safe value, so initial"},
	} {
		b, err := Load(textfile.Folder{
			File:        "programs: [pump.lua, press.lua]\nmemory:\n  ready: " + c.declaration,
			"pump.lua":  "function scan() mem.ready = mem.ready end",
			"press.lua": "local m, s = mem, sys function scan() print(" + c.reads + ") end",
		}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(b.Warnings.Lines(), "\n"); !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s, read as %s: got %q, want %q", c.declaration, c.reads, got, c.want)
		}
	}
}

func TestASafeValueMustFitItsMemory(t *testing.T) {
	_, err := Read(textfile.Folder{File: "memory: {n: {type: int, safe: 1.5}}"})
	if err == nil || !strings.Contains(err.Error(), "mem.n takes a whole number") {
		t.Errorf("got %v", err)
	}
}

func TestAProgramWithAWildcardInItsNameIsNotPublished(t *testing.T) {
	p, err := Read(textfile.Folder{
		File:      "programs: [a+b.lua, c.lua]\nserve: {mqtt: {broker: 'tcp://192.0.2.1', prefix: p, publish: [sys.programs]}}",
		"a+b.lua": "", "c.lua": "",
	})
	if err != nil {
		t.Fatal(err)
	}
	if _, found := p.Serve.MQTT.Deadbands["sys.programs.c.running"]; !found || len(p.Serve.MQTT.Deadbands) != 1 {
		t.Errorf("it publishes %v", p.Serve.MQTT.Deadbands)
	}
}
