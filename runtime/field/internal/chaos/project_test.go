package chaos

import (
	"fmt"
	"strings"
	"testing/fstest"

	"takt/runtime/project"
)

// files returns the scenario's project, with a part of its wiring.
func (s *scenario) files(w wiring) fstest.MapFS {
	files := fstest.MapFS{}
	text := fmt.Appendf(nil, "cycle: %v\nbuses:\n  bus: {%s, timeout: %v}\ndevices:\n", s.cycle, s.bus.keys, timeout+w.longerTimeout)
	for _, d := range w.devices(s.bus) {
		text = fmt.Appendf(text, "  %s:\n    model: %s\n    bus: bus\n    protocol: %s\n    address: %d\n", d.name, d.model, d.protocol, d.address)
		for _, key := range w.keys(d) {
			text = fmt.Appendf(text, "    %s\n", key)
		}
		var settings, safe []string
		for _, p := range d.points {
			if !w.has(p) {
				continue
			}
			if v, given := s.settings[p]; given {
				settings = append(settings, fmt.Sprintf("%s: %v", p.name, v))
			} else if p.safe.IsSet() {
				safe = append(safe, fmt.Sprintf("%s: %v", p.name, p.safe))
			} else if p.holdsLast {
				safe = append(safe, p.name+": hold")
			}
		}
		text = append(text, section("tags", w.tags(d))+section("settings", settings)+section("safe", safe)...)
		for name, content := range d.files {
			files[name] = &fstest.MapFile{Data: []byte(content)}
		}
	}
	files[project.File] = &fstest.MapFile{Data: text}
	return files
}

func section(key string, entries []string) string {
	if len(entries) == 0 {
		return ""
	}
	return fmt.Sprintf("    %s:\n      %s\n", key, strings.Join(entries, "\n      "))
}

// introduce begins the story with the project and the plan.
func (s *scenario) introduce() {
	if s.story == nil {
		return
	}
	say := func(format string, args ...any) { fmt.Fprintf(s.story, format+"\n", args...) }
	say("Seed %d\n\n%s", s.seed, s.files(wiring{})[project.File].Data)
	for _, p := range s.programs {
		say("%s uses %v", p.name, p.points)
	}
	if a := s.bus.adapter; a != nil {
		say("The adapter is a CANable: %t; it was left open: %t", a.isCANable, a.isOpen)
	}
	if s.bus.idleLimit != never {
		say("The server hangs up after %v of silence", s.bus.idleLimit)
	}
	say("\nThe storm, in seconds from its beginning:")
	for _, spell := range s.bus.spells {
		say("  bus  %v", spell)
	}
	for _, d := range s.bus.devices {
		if d.lag > 0 {
			say("  %-4s always shows a write %v late", d.name, d.lag)
		}
		if r, ok := d.body.(*rio); ok && (r.ignores || r.objection != 0) {
			say("  %-4s never takes a write of several values", d.name)
		}
		for _, spell := range d.spells {
			say("  %-4s %v", d.name, spell)
		}
	}
	say("")
}
