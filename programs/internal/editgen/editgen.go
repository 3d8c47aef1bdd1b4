// Package editgen makes programs, and edits of them that leave the meaning of what was there alone.
//
// A program is a set of things that have state. Each has a number, gets a pattern of inputs that
// depends on that number alone, and prints the number and its result in every scan. So a thing must
// print the same with and without a reload, whatever happens to the others.
package editgen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Outputs is how many a program may use: rio.out1 and so on. Thing N drives the Nth, if it drives any.
const Outputs = 80

// A Program is one version of the source.
type Program struct {
	dice   *rand.Rand
	groups []*group
	things int // that there have ever been
	noise  int // for comments and layout
}

// A group is things that the source keeps in the same way, such as in one list.
type group struct {
	name   string
	holder holder
	kind   kind // of all its things, if the holder needs them alike
	things []thing
}

type thing struct {
	id     int
	kind   kind
	output int // a style, or none
}

// New returns the program of a seed.
func New(seed uint64) *Program {
	p := &Program{dice: rand.New(rand.NewPCG(seed, 14))}
	for range 2 + p.dice.IntN(4) {
		p.addGroup()
	}
	return p
}

func pick[T any](p *Program, all []T) T { return all[p.dice.IntN(len(all))] }

func insertAnywhere[T any](p *Program, all []T, x T) []T {
	return slices.Insert(all, p.dice.IntN(len(all)+1), x)
}

func shuffle[T any](p *Program, all []T) {
	p.dice.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
}

func (p *Program) addGroup() {
	g := &group{name: fmt.Sprint("group", p.things+1), holder: pick(p, holders), kind: pick(p, kinds)}
	for range 1 + p.dice.IntN(3) {
		p.addThing(g)
	}
	p.groups = insertAnywhere(p, p.groups, g)
}

func (p *Program) addThing(g *group) {
	p.things++
	t := thing{p.things, g.kind, p.dice.IntN(len(outputStyles))}
	if !g.holder.alike && p.dice.IntN(2) == 0 {
		t.kind = pick(p, kinds)
	}
	if g.holder.counted {
		g.things = append(g.things, t)
	} else {
		g.things = insertAnywhere(p, g.things, t)
	}
}

// Edited returns the next version, and says what was done.
func (p *Program) Edited() (next *Program, what string) {
	next = &Program{dice: p.dice, things: p.things, noise: p.noise + 1}
	for _, g := range p.groups {
		next.groups = append(next.groups, &group{g.name, g.holder, g.kind, slices.Clone(g.things)})
	}
	what = next.edit()
	if p.dice.IntN(4) == 0 {
		what += ", " + next.edit()
	}
	return next, what
}

func (p *Program) edit() string {
	switch g, n := pick(p, p.groups), p.dice.IntN(20); { // three in ten of each kind, and one removal
	case n < 5:
		p.addThing(g)
		return "insert into " + g.holder.name
	case n < 6:
		p.addGroup()
		return "new group"
	case n < 10 && !g.holder.ordered && !g.holder.counted:
		shuffle(p, g.things)
		return "reorder " + g.holder.name
	case n < 12:
		shuffle(p, p.groups)
		return "reorder groups"
	case n < 14 && len(g.things) > 1 && !g.holder.counted:
		at := p.dice.IntN(len(g.things))
		g.things = slices.Delete(g.things, at, at+1)
		return "remove from " + g.holder.name
	}
	return "comments"
}

// Things returns the numbers of all things.
func (p *Program) Things() (ids []int) {
	for _, g := range p.groups {
		for _, t := range g.things {
			ids = append(ids, t.id)
		}
	}
	return ids
}

// Files returns the source, by file.
func (p *Program) Files() map[string]string {
	var declarations, scan []string
	for _, g := range p.groups {
		declared, called := g.holder.write(g)
		declarations, scan = append(declarations, declared...), append(scan, called...)
	}
	lines := slices.Concat(strings.Split(prelude, "\n"), declarations, []string{"function scan()"}, scan, []string{"end"})
	noise := rand.New(rand.NewPCG(uint64(p.noise), 1))
	for i := range lines {
		lines[i] = []string{"", "", "  ", "\n", "-- a remark\n", "--[[ function() ]] "}[noise.IntN(6)] + lines[i]
	}
	return map[string]string{"p.lua": strings.Join(lines, "\n"), "lib/parts.lua": fmt.Sprintf("-- version %d\n%s", p.noise/3, library)}
}
