package programs

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"takt/internal/diag"
	"takt/programs/internal/lua51"
	"takt/scan"
)

// usage is what a program's source says about tags and globals, gathered while it compiles.
type usage struct {
	program  *Program
	problems diag.List
	doubts   []doubt

	owners   map[string]bool       // the devices that it names
	writes   map[scan.ID]lua51.Ref // the first assignment of each tag
	groups   map[*tagNode]bool     // groups that it holds as values, and may write through
	reads    map[scan.ID]bool
	requires []lua51.Ref
	settings []Assignment

	builtin  map[string]bool // such as "math" and "math.floor"
	declared map[string]int  // globals that are assigned at file level, with the line
	assigned map[string]bool
	read     map[string]bool
	globals  []lua51.Ref // the uses that are still in doubt
}

func newUsage(p *Program) *usage {
	u := &usage{
		program: p, owners: map[string]bool{}, writes: map[scan.ID]lua51.Ref{}, groups: map[*tagNode]bool{}, reads: map[scan.ID]bool{},
		builtin: map[string]bool{}, declared: map[string]int{}, assigned: map[string]bool{}, read: map[string]bool{},
	}
	for name, v := range lua51.Pairs(p.vm.Globals) {
		u.builtin[name.String()] = true
		if library, ok := v.(*lua.LTable); ok && library != p.vm.Globals {
			for field := range lua51.Pairs(library) {
				u.builtin[name.String()+"."+field.String()] = true
			}
		}
	}
	return u
}

func (u *usage) report(ref lua51.Ref, err error) {
	if err != nil {
		u.problems.Addf(ref.File, ref.Line, "%v", err)
	}
}

// bind implements lua51.Binder.
func (u *usage) bind(ref lua51.Ref) lua51.Binding {
	tags := u.program.tags
	if u.problems.Full() {
		return lua51.Binding{}
	}
	if tags.root.children[ref.Path[0]] == nil {
		u.noteGlobal(ref)
		return lua51.Binding{}
	}
	u.owners[ref.Path[0]] = true
	n, err := tags.root.find(ref.Path...)
	if err == nil {
		err = checkUse(n, ref)
	}
	switch u.report(ref, err); {
	case err != nil:
		return lua51.Binding{}
	case ref.Use == lua51.Write:
		if _, seen := u.writes[n.id]; !seen {
			u.writes[n.id] = ref
		}
		if n.tag.Kind == scan.SettingTag {
			u.settings = append(u.settings, Assignment{n.name, ref.File, ref.Line, ref.Literal})
		}
		return lua51.Binding{Accessor: tags.setter(n)}
	case n.isValue():
		u.reads[n.id] = true
		return lua51.Binding{Accessor: tags.getter(n)}
	}
	u.groups[n] = true
	return lua51.Binding{Constant: tags.handle(n)}
}

func checkUse(n *tagNode, ref lua51.Ref) error {
	if ref.Use == lua51.Write {
		if err := n.checkWritable(); err != nil {
			return err
		}
	}
	switch {
	case ref.Use == lua51.Call && (n.tag == nil || n.isValue()):
		return fmt.Errorf("%s is not a command, and cannot be called", n.name)
	case ref.Use == lua51.Call && n.tag.Locked:
		return n.tag.CheckCallable()
	case ref.FileLevel && (n.isValue() || ref.Use == lua51.Call):
		return fmt.Errorf(outsideScan, n.name)
	}
	return nil
}

func (u *usage) noteGlobal(ref lua51.Ref) {
	name := ref.Path[0]
	if ref.Use == lua51.Call && len(ref.Path) == 1 && ref.Literal != "" {
		u.noteLiteralCall(name, ref)
	}
	if ref.Use == lua51.Write {
		u.assigned[strings.Join(ref.Path, ".")] = true
	}
	if ref.Use != lua51.Write || len(ref.Path) > 1 {
		u.read[name] = true
	} else if _, seen := u.declared[name]; !seen && ref.FileLevel {
		u.declared[name] = ref.Line
	}
	if _, known := u.declared[name]; !known && !u.builtin[strings.Join(ref.Path, ".")] {
		u.globals = append(u.globals, ref)
	}
}

func (u *usage) noteLiteralCall(function string, ref lua51.Ref) {
	switch function {
	case "require":
		u.requires = append(u.requires, ref)
	case "good", "quality":
		_, err := u.program.tags.findValue(ref.Literal)
		u.report(ref, err)
		owner, _, _ := strings.Cut(ref.Literal, ".")
		u.owners[owner] = true
	}
}

// checkWriters reports each tag that a second program assigns.
func checkWriters(programs []*Program, layout *scan.Layout) (problems diag.List) {
	first := map[scan.ID]*Program{}
	for _, p := range programs {
		for _, id := range slices.Sorted(maps.Keys(p.usage.writes)) {
			other := first[id]
			if other == nil {
				first[id] = p
				continue
			}
			here, there := p.usage.writes[id], other.usage.writes[id]
			problems.Addf(here.File, here.Line, "%s is written by %s here and by %s at %s:%d; a tag has one writing program",
				layout.Tag(id).Name, p.Name, other.Name, there.File, there.Line)
		}
	}
	return problems
}
