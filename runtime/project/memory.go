package project

import (
	"slices"
	"strings"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

func (p *Project) readMemory(section conf.Node) {
	for _, n := range section.Entries() {
		keys := n.Fields().Allow("type", "initial", "unit", "choices", "help", "retain", "safe")
		t := model.ReadTyped(keys)
		t.Name, t.Kind = "mem."+n.Key, scan.MemoryTag
		t.Initial, t.Retain = value(keys.Get("initial"), &t), keys.Get("retain").Bool()
		readMemorySafe(keys.Get("safe"), &t)
		if n.CheckName() {
			p.Memory, p.lines[t.Name] = append(p.Memory, t), n.Line
		}
	}
}

// readMemorySafe takes the word hold as a value only if it is one of an enum's choices.
func readMemorySafe(n conf.Node, t *scan.Tag) {
	text, given := n.Text()
	if t.SafeHold = strings.EqualFold(strings.TrimSpace(text), "hold") && !slices.Contains(t.Choices, "hold"); given && !t.SafeHold {
		t.Safe = value(n, t)
	}
}

// memoryWarnings stand at the declarations, since that is where each is mended.
func (b *Build) memoryWarnings() (found diag.Warnings) {
	for _, t := range b.Memory {
		if t.Safe.IsSet() && t.Retain {
			found.Addf(File, b.lines[t.Name], "%s always starts from its safe value, so retain has no effect", t.Name)
		} else if t.Safe.IsSet() && t.Initial.IsSet() && t.Initial != t.Safe {
			found.Addf(File, b.lines[t.Name], "%s always starts from its safe value, so initial has no effect", t.Name)
		}
	}
	for _, h := range b.Set.UnsafeHandovers() {
		found.Addf(File, b.lines[h.Tag], "%s is written by %s and read by %s, and it keeps its last value if %[2]s faults; "+
			"add safe: false or safe: true, or add safe: hold if that is meant", h.Tag, h.Writer, strings.Join(h.Readers, ", "))
	}
	return found
}
