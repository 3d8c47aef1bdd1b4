package project

import (
	"slices"
	"strings"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

func (p *Project) readMemory(types, section conf.Node) {
	d := newDeclarations(types)
	for _, n := range entriesWithSoundNames(section, "mem.") {
		tags := d.read(n, "mem."+n.Key)
		for _, t := range tags {
			p.lines[t.Name] = n.Line
		}
		p.Memory, p.incomplete = append(p.Memory, tags...), p.incomplete || tags == nil
	}
}

// entriesWithSoundNames reports the others. Dots in a name make groups.
func entriesWithSoundNames(section conf.Node, prefix string) (sound []conf.Node) {
	isGroup := map[string]bool{}
	for _, n := range section.Entries() {
		parts, ok := strings.Split(n.Key, "."), true
		if strings.Contains(n.Key, "[") {
			n.Errorf("%q cannot be a name; declare an array with count, as in {type: real, count: 4}", n.Key)
			continue
		}
		for i := 0; i < len(parts) && ok; i++ {
			part, name, last := n, strings.Join(parts[:i+1], "."), i == len(parts)-1
			part.Key = parts[i]
			if group, taken := isGroup[name]; taken && (last || !group) {
				n.Errorf("%s%s is both declared and used as a group; rename one", prefix, name)
				ok = false
			} else if ok = part.CheckName(); ok {
				isGroup[name] = !last
			}
		}
		if ok {
			sound = append(sound, n)
		}
	}
	return sound
}

// memoryWarnings stand at the declarations, since that is where each is mended. An array gets one for all its elements.
func (b *Build) memoryWarnings() (found diag.Warnings) {
	told := map[string]bool{}
	warn := func(tag, format string, args ...any) {
		if key := format + withoutIndices(tag); !told[key] {
			told[key] = true
			found.Addf(File, b.lines[tag], format, append([]any{tag}, args...)...)
		}
	}
	for _, t := range b.Memory {
		if t.Safe.IsSet() && t.Retain {
			warn(t.Name, "%s always starts from its safe value, so retain has no effect")
		} else if t.Safe.IsSet() && t.Initial.IsSet() && t.Initial != t.Safe {
			warn(t.Name, "%s always starts from its safe value, so initial has no effect")
		}
	}
	for _, h := range b.Set.UnsafeHandovers() {
		warn(h.Tag, "%s is written by %s and read by %s, and it keeps its last value if %[2]s faults; "+
			"add safe: false or safe: true, or add safe: hold if that is meant", h.Writer, strings.Join(h.Readers, ", "))
	}
	return found
}

func withoutIndices(name string) string {
	return scan.JoinName(slices.DeleteFunc(scan.SplitName(name), func(part string) bool { return strings.HasPrefix(part, "[") })...)
}
