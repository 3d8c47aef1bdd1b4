package programs

import (
	"slices"
	"strings"

	"takt/programs/internal/lua"
	"takt/scan"
)

// A census counts what a version's source offers for reaching tags.
type census struct {
	words   map[string]int // from which it could take the parts of a tag's name
	reads   map[string]int // of variables and fields, by their last name
	assigns map[scan.ID]int
	stores  int // to fields, each of which could be a tag
}

// takeCensus leaves out some functions, by the name that they are stored under.
func (p *Program) takeCensus(without map[string]bool) census {
	c := census{words: map[string]int{}, reads: map[string]int{}, assigns: map[scan.ID]int{}}
	for group := range p.usage.groups {
		c.addWords(group.name)
	}
	for _, n := range p.origin.nodes {
		for _, f := range n.fields {
			c.addWords(f.key)
			c.addWords(f.value)
		}
	}
	skipped := map[*lua.Proto]bool{}
	p.walkCode(func(fn *lua.Proto) {
		if without[lastName(fn.Label)] {
			fn.Walk(func(inner *lua.Proto) { skipped[inner] = true })
		}
		if !skipped[fn] {
			c.addCode(fn)
		}
	})
	return c
}

func (c *census) addWords(v any) {
	if text, ok := v.(string); ok {
		for part := range strings.SplitSeq(text, ".") {
			c.words[part]++
		}
	}
}

func (c *census) addCode(fn *lua.Proto) {
	for _, constant := range fn.Constants {
		c.addWords(constant.Plain())
	}
	for i := range fn.Code {
		in := &fn.Code[i]
		c.addWords(in.K.Plain())
		switch name, _ := in.K.Text(); in.Op {
		case lua.GetCell:
			c.reads[fn.Captures[in.B].Name]++
		case lua.GetGlobal, lua.GetField, lua.Method, lua.Load:
			c.reads[name]++
		case lua.Concat:
			c.joinConstants(fn.Code[max(i-int(in.B-in.A)-1, 0):i], in.A)
		case lua.SetTag:
			c.assigns[scan.ID(in.X)]++
		default:
			if in.Op == lua.SetField || in.Op == lua.SetFieldK || in.Op == lua.SetIndex {
				c.stores++
			}
		}
	}
}

// joinConstants takes "v" .. 1 for the one word v1, if these instructions load all its pieces.
func (c *census) joinConstants(loads []lua.Instruction, first uint8) {
	var pieces []string
	for i := range loads {
		piece, isConstant := lua.ToText(loads[i].K)
		if !isConstant || loads[i].Op != lua.Load || int(loads[i].A) != int(first)+i {
			return
		}
		pieces = append(pieces, piece)
	}
	for i := range loads {
		if piece, isWord := loads[i].K.Text(); isWord {
			c.words[lastName(piece)]--
		}
	}
	c.addWords(strings.Join(pieces, ""))
}

// An outputReview compares two versions, for the tags that the new one may have given up.
type outputReview struct {
	before, after census
	rewired       map[string]bool // words whose variable or field now has another value
	lessCode      bool            // a call or an assignment is gone
}

// reviewOutputs returns the tags that the source shows to be given up, and those of which only a scan can tell.
func (m *merge) reviewOutputs() (forsaken, doubtful []scan.ID) {
	r := outputReview{before: m.from.takeCensus(nil), rewired: m.rewiredWords()}
	functions, uncalled := m.to.functionNames(), map[string]bool{}
	for count := -1; count != len(uncalled); { // one that only such a function calls is not called either
		count, r.after = len(uncalled), m.to.takeCensus(uncalled)
		for name := range functions {
			if r.before.reads[name] > 0 && r.after.reads[name] == 0 && name != "scan" {
				uncalled[name] = true
			}
			r.lessCode = r.lessCode || r.after.reads[name] < r.before.reads[name]
		}
	}
	r.lessCode = r.lessCode || r.after.stores < r.before.stores
	names, left := map[scan.ID][]string{}, repointed(m.from, m.to)
	for _, n := range m.to.usage.assignable {
		names[n.id] = append(names[n.id], n.name)
	}
	for id := range names {
		_, isNamed := m.to.usage.writes[id]
		hasName := slices.ContainsFunc(names[id], func(name string) bool { return isNamed || !r.lostName(id, name) })
		switch {
		case isNamed && m.to.tags.layout.Tag(id).Kind != scan.OutputTag:
		case isNamed && r.after.assigns[id] == 0 && !slices.Contains(m.to.usage.reaches, id), !hasName, left[id]:
			forsaken = append(forsaken, id)
		case r.lessCode || r.after.assigns[id] < r.before.assigns[id] || !isNamed && slices.ContainsFunc(names[id], r.mayHaveLostName):
			doubtful = append(doubtful, id)
		}
	}
	slices.Sort(forsaken)
	slices.Sort(doubtful)
	return forsaken, doubtful
}

func (p *Program) functionNames() map[string]bool {
	names := map[string]bool{}
	p.walkCode(func(fn *lua.Proto) {
		if fn.Label != "" {
			names[lastName(fn.Label)] = true
		}
	})
	return names
}

// rewiredWords finds an edit such as cylinder("v2") for cylinder("v1"). Its state no longer looks after v1.
func (m *merge) rewiredWords() map[string]bool {
	words := map[string]bool{}
	for _, p := range m.pairs {
		for _, e := range p.edits {
			if text, isText := e.before.(string); isText && e.after != nil {
				words[lastName(text)] = true
			} else if n := nodeOf(valueOf(e.before)); n != nil && e.after != nil {
				words[n.lastName()] = true
			}
		}
	}
	return words
}

func parts(name string) []string { return scan.SplitName(name)[1:] }

// lostName reports whether a part of a tag's name has left the source, as when "v1" is taken out of a list
// of valves. It has not, if a new "v" may now be joined with a number.
func (r outputReview) lostName(id scan.ID, name string) bool {
	return slices.ContainsFunc(parts(name), func(part string) bool {
		wasThere := r.before.words[part] > 0 || r.before.assigns[id] > 0 && part == lastName(name)
		stem := strings.TrimRight(part, "0123456789")
		return r.rewired[part] || wasThere && r.after.words[part] == 0 && (r.after.words[stem] == 0 || r.before.words[stem] > 0)
	})
}

// mayHaveLostName is for a name that is put together, or of which the source has a part less often.
func (r outputReview) mayHaveLostName(name string) bool {
	return slices.ContainsFunc(parts(name), func(part string) bool { return r.after.words[part] < max(r.before.words[part], 1) })
}
