package programs

import (
	"slices"
	"strings"

	"takt/programs/internal/lua"
)

// indexing says which tables a program's functions reach by a variable, as in count[i]. They go by their last name.
type indexing struct {
	freely map[string]bool   // by a variable that could hold any list's places
	loops  []map[string]bool // by one variable, or as the list of that variable's loop
}

// walkCode visits all functions of a program and its modules, and the files themselves.
func (p *Program) walkCode(visit func(*lua.Proto)) {
	p.main.Main.Proto.Walk(visit)
	for _, module := range p.modules.chunks {
		module.Main.Proto.Walk(visit)
	}
}

func (p *Program) indexing() indexing {
	x := indexing{freely: map[string]bool{}}
	p.walkCode(func(fn *lua.Proto) {
		if fn != fn.Chunk.Main.Proto {
			x.read(fn)
		}
	})
	return x
}

func (x *indexing) read(fn *lua.Proto) {
	loops, byVariable := map[int]map[string]bool{}, map[string]map[string]bool{}
	for pc := range fn.Code {
		subject := fn.Notes[pc].Subject
		open := strings.LastIndexByte(subject, '[')
		if open < 0 || !identifier.MatchString(strings.TrimSuffix(subject[open+1:], "]")) {
			continue
		}
		table, index := lastName(subject[:open]), subject[open+1:len(subject)-1]
		start, isLoop := fn.LoopOf(index, pc)
		if !isLoop {
			if byVariable[index] == nil {
				byVariable[index] = map[string]bool{}
				x.loops = append(x.loops, byVariable[index])
			}
			x.freely[table], byVariable[index][table] = true, true
			continue
		}
		if loops[start] == nil {
			loops[start] = readBefore(fn, start)
			x.loops = append(x.loops, loops[start])
		}
		loops[start][table] = true
	}
}

// readBefore returns the names that a statement has read before it comes to an instruction.
func readBefore(fn *lua.Proto, pc int) map[string]bool {
	names := map[string]bool{}
	for pc--; pc >= 0; pc-- {
		if names[lastName(fn.Notes[pc].Subject)] = true; fn.Notes[pc].Statements != nil {
			break
		}
	}
	return names
}

func (x *indexing) has(table *node) bool {
	name := lastName(table.path())
	return x.freely[name] || slices.ContainsFunc(x.loops, func(loop map[string]bool) bool { return loop[name] })
}

// shares reports whether some loop uses the same places for two tables.
func (x *indexing) shares(a, b *node) bool {
	one, other := lastName(a.path()), lastName(b.path())
	return slices.ContainsFunc(x.loops, func(loop map[string]bool) bool { return loop[one] && loop[other] })
}

func (x *indexing) mayShare(a, b *node) bool {
	return x.freely[lastName(a.path())] || x.freely[lastName(b.path())] || x.shares(a, b)
}

func lastName(path string) string { return path[strings.LastIndexAny(path, ".:")+1:] }
