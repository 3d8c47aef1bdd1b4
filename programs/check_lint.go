package programs

import (
	"maps"
	"slices"

	"takt/programs/internal/lint"
	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/scan"
)

// analyze looks at the program as a whole, once all its files are compiled.
func (p *Program) analyze() {
	files := []lint.File{parsed("", p.main)}
	for _, name := range slices.Sorted(maps.Keys(p.modules.chunks)) {
		files = append(files, parsed(name, p.modules.chunks[name]))
	}
	source := lint.Read(files, p.tags.root, forLint(p.instance.With)...)
	p.usage.warnings, p.usage.shape, p.usage.indirect = source.Warnings(), source.Shape(), source.IndirectWrites()
	p.checkRows(source)
	for _, tag := range source.MayAssign() {
		p.usage.reaches, p.usage.assignable = append(p.usage.reaches, tag.(*tagNode).id), append(p.usage.assignable, tag.(*tagNode))
	}
	if p.usage.read["_G"] { // it may use any signal, but as with devices, it waits only for those that it names
		for n := range p.tags.root.tags {
			if n.isSignal() {
				p.usage.wiring[n.name] = n.tag.Name
			}
		}
	}
	p.checkHiddenConstants()
	slices.Sort(p.usage.reaches)
	p.usage.reaches = slices.Compact(p.usage.reaches)
	p.named, p.outlines = findNamed(source), outlinesOf(files)
}

func forLint(constants []Constant) (all []lint.Constant) {
	for _, c := range constants {
		all = append(all, lint.Constant{Key: c.Key, Value: c.Value, Fields: forLint(c.Fields)})
	}
	return all
}

func parsed(module string, chunk *lua.Chunk) lint.File {
	syntax, _ := compile.Parse(chunk.File, chunk.Source) // it has been compiled
	return lint.File{Name: chunk.File, Module: module, Syntax: syntax}
}

// Name implements lint.Tag.
func (n *tagNode) Name() string { return n.name }

// Definition implements lint.Tag.
func (n *tagNode) Definition() *scan.Tag { return n.tag }

// Member implements lint.Tag.
func (n *tagNode) Member(name string) lint.Tag {
	if child := n.children[name]; child != nil {
		return child
	}
	return nil
}

// Members implements lint.Tag.
func (n *tagNode) Members() []lint.Tag {
	members := make([]lint.Tag, len(n.order))
	for i, child := range n.order {
		members[i] = child
	}
	return members
}

// Missing implements lint.Tag.
func (n *tagNode) Missing(name string) error {
	_, err := n.find(name)
	return err
}

// Writable implements lint.Tag.
func (n *tagNode) Writable() error { return n.checkWritable() }
