// Package luagen writes random Lua programs, to compare two interpreters.
//
// A program ends by itself, reports through a global emit(string), and stays clear of what
// Lua 5.1 leaves open: the order of pairs, the length of a table with holes, the sign of NaN,
// addresses, and zero bytes in formats and patterns. It also hides the sign of zero,
// which the machine's arithmetic drops.
package luagen

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

const prelude = `local function id(...) return ... end
local function fin(x) if x ~= x or x == 0 then return 0 end return x end
local function small(x) if not (x > -1e9 and x < 1e9) then return 1 end return math.floor(x) % 9 - 3 end
local function out(...)
  local parts = {select("#", ...)}
  for i = 1, parts[1] do
    local v = select(i, ...)
    local t = type(v)
    parts[i + 1] = (t == "table" or t == "function") and t or t == "number" and string.format("%.17g", fin(v)) or tostring(v)
  end
  emit(table.concat(parts, " "))
end
local meta = {}
local function box(v) return setmetatable({v = v}, meta) end
local function val(x) return type(x) == "table" and rawget(x, "v") or tonumber(x) or 0 end
meta.__add = function(a, b) return box(val(a) + val(b)) end
meta.__sub = function(a, b) return box(val(a) - val(b)) end
meta.__mul = function(a, b) return box(val(a) * val(b)) end
meta.__div = function(a, b) return box(val(a) / fin(val(b))) end
meta.__mod = function(a, b) return box(val(a) - 2 * val(b)) end
meta.__pow = function(a, b) return box(2 * val(a) + val(b)) end
meta.__unm = function(a) return box(-val(a)) end
meta.__concat = function(a, b) return type(a) .. fin(val(b)) end
meta.__eq = function(a, b) return val(a) == val(b) end
meta.__lt = function(a, b) return val(a) < val(b) end
meta.__len = function() return 99 end
meta.__call = function(self, ...) return self.v, ... end
meta.__tostring = function(a) return "box" .. fin(a.v) end
meta.__index = function(self, k) if k == "get" then return val end return k end
meta.__newindex = function(self, k, v) out("set", k, v) end
`

// The kinds of value that the generator keeps apart, so that most operations succeed.
type kind int

const (
	number kind = iota
	text
	anything
	list   // a sequence of numbers
	record // with fields n, s and a
	boxed  // has the metatable above
	function
	kinds
)

type variable struct {
	name  string
	kind  kind
	fixed bool // never assigned again
	cost  int  // of calling a function
}

type generator struct {
	*rand.Rand
	out   strings.Builder
	scope []variable
	names int
	place
}

// place is what the generator knows of the function that it is in.
type place struct {
	vararg  bool
	inLoop  bool
	repeats int // how often the current statement may run
	cost    int // statements that the current function may run
}

const maxCost = 3000

// Program returns the program for a seed.
func Program(seed uint64) string {
	g := begin(seed)
	g.statements()
	return g.out.String()
}

// Cyclic returns a program whose scan function keeps its state in file-level variables.
func Cyclic(seed uint64) string {
	g := begin(seed)
	g.linef("undefined = nil function scan(...)")
	g.statements()
	g.linef("end")
	return g.out.String()
}

func begin(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), place: place{vararg: true, repeats: 1}}
	g.out.WriteString(prelude)
	if g.chance(10) {
		g.linef("meta.__le = function(a, b) return val(a) <= val(b) + 1 end")
	}
	if g.chance(20) {
		g.manyConstants()
	}
	for _, k := range []kind{number, number, text, anything, anything, anything, list, record, boxed} {
		g.declare(k, 0)
	}
	return g
}

func (g *generator) statements() {
	for range 6 + g.IntN(14) {
		g.statement(3)
	}
	g.report(g.scope)
}

// manyConstants pushes later constants out of an operand's reach. Past that point Lua 5.1 forgets
// the names of fields, so such a program reports no error messages.
func (g *generator) manyConstants() {
	items := make([]string, 260+g.IntN(100))
	for i := range items {
		items[i] = fmt.Sprint(1000 + i)
	}
	g.linef("out(#{%s})", strings.Join(items, ","))
	g.linef(`local pcall = function(...) return (pcall(...)) end`)
	g.linef(`local xpcall = function(f) return (pcall(f)) end`)
}

func (g *generator) linef(format string, args ...any) { fmt.Fprintf(&g.out, format+"\n", args...) }
func (g *generator) chance(oneIn int) bool            { return g.IntN(oneIn) == 0 }
func (g *generator) pick(choices ...string) string    { return choices[g.IntN(len(choices))] }

func (g *generator) newName(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// find picks a variable in scope that suits.
func (g *generator) find(suits func(variable) bool) (variable, bool) {
	var found []variable
	for _, v := range g.scope {
		if suits(v) {
			found = append(found, v)
		}
	}
	if len(found) == 0 {
		return variable{}, false
	}
	return found[max(g.IntN(len(found)), g.IntN(len(found)))], true // prefer the inner ones
}

func (g *generator) report(vars []variable) {
	for _, v := range vars {
		switch v.kind {
		case list:
			g.linef("out(#%s, unpack(%[1]s))", v.name)
		case record:
			g.linef("out(%s.n, %[1]s.s, %[1]s.a)", v.name)
		case boxed:
			g.linef("out(%s.v)", v.name)
		default:
			g.linef("out(%s)", v.name)
		}
	}
}
