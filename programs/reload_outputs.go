package programs

import (
	"slices"
	"strings"

	"takt/programs/internal/lua"
	"takt/scan"
)

// forsaken lists the tags that a new version could reach by a computed name, but of whose name the edit has
// removed a part from the source, as when "v1" is taken out of a list of valves.
func forsaken(old, next *Program) (ids []scan.ID) {
	if len(next.usage.reaches) == 0 {
		return nil
	}
	before, after := old.words(), next.words()
	for id := range old.usage.writes {
		before[lastName(old.tags.layout.Tag(id).Name)] = true
	}
	for _, id := range next.usage.reaches {
		parts := strings.Split(next.tags.layout.Tag(id).Name, ".")
		if slices.ContainsFunc(parts[1:], func(part string) bool { return before[part] && !after[part] }) {
			ids = append(ids, id)
		}
	}
	return ids
}

// words are those from which a program could take the parts of a tag's name.
func (p *Program) words() map[string]bool {
	words := map[string]bool{}
	add := func(v any) {
		if text, ok := v.(string); ok {
			for part := range strings.SplitSeq(text, ".") {
				words[part] = true
			}
		}
	}
	for group := range p.usage.groups {
		add(group.name)
	}
	p.walkCode(func(fn *lua.Proto) {
		for i := range fn.Code {
			add(fn.Code[i].K.Plain())
		}
		for _, constant := range fn.Constants {
			add(constant.Plain())
		}
	})
	for _, n := range p.origin.nodes {
		for _, f := range n.fields {
			add(f.key)
			add(f.value)
		}
	}
	return words
}
