package programs

import (
	"fmt"
	"strings"

	"takt/internal/diag"
	"takt/programs/internal/lint"
	"takt/programs/internal/lua/compile"
	"takt/scan"
)

// usage is what a program's source says about tags and globals, gathered while it compiles.
type usage struct {
	program  *Program
	problems diag.List
	doubts   []doubt
	warnings diag.Warnings
	shape    *lint.Shape // of its variables

	owners   map[string]bool         // the devices that it names
	writes   map[scan.ID]compile.Ref // the first assignment of each tag
	groups   map[*tagNode]bool       // groups that it holds as values
	reads    map[scan.ID]bool
	reaches  []scan.ID // the tags that it may assign other than by their full name, sorted
	indirect []lint.Write
	requires []compile.Ref
	settings []Assignment

	assignable  []*tagNode        // the tags of writes and reaches, by the names that lead to them
	wiring      map[string]string // the tags behind the signals that it uses
	signalsSeen map[*tagNode]bool

	builtin  map[string]bool // such as "math" and "math.floor"
	declared map[string]int  // globals that are assigned at file level, with the line
	assigned map[string]bool
	read     map[string]bool
	globals  []compile.Ref // the uses that are still in doubt
}

func newUsage(p *Program) *usage {
	u := &usage{
		program: p, owners: map[string]bool{}, writes: map[scan.ID]compile.Ref{}, groups: map[*tagNode]bool{}, reads: map[scan.ID]bool{},
		builtin: map[string]bool{}, declared: map[string]int{}, assigned: map[string]bool{}, read: map[string]bool{},
		wiring: map[string]string{}, signalsSeen: map[*tagNode]bool{},
	}
	for key, v := range p.vm.Globals.Pairs() {
		name, _ := key.Text()
		u.builtin[name] = true
		if library := v.Table(); library != nil && library != p.vm.Globals {
			for key := range library.Pairs() {
				field, _ := key.Text()
				u.builtin[name+"."+field] = true
			}
		}
	}
	return u
}

func (u *usage) report(ref compile.Ref, err error) {
	if err != nil {
		u.problems.Addf(ref.File, ref.Line, "%v", err)
	}
}

// bind implements compile.Binder.
func (u *usage) bind(ref compile.Ref) compile.Binding {
	tags := u.program.tags
	if u.problems.Full() {
		return compile.Binding{}
	}
	if ref.Use == compile.Index {
		n := tags.root.lookUp(ref.Path)
		return compile.Binding{IsArray: n != nil && n.isArray}
	}
	if tags.root.children[ref.Path[0]] == nil {
		u.noteGlobal(ref)
		return compile.Binding{}
	}
	n, err := tags.root.find(ref.Path...)
	if u.noteUse(ref.Path[0], n); err == nil && u.checkClash(ref, n) {
		return compile.Binding{}
	} else if err == nil {
		err = checkUse(n, ref)
	}
	switch u.report(ref, err); {
	case err != nil:
		return compile.Binding{}
	case ref.Use == compile.Write && n.tag == nil:
		for member := range n.tags {
			u.noteWrite(member, ref)
			u.reaches = append(u.reaches, member.id)
		}
		return compile.Binding{Constant: tags.handle(n)}
	case ref.Use == compile.Write:
		u.noteWrite(n, ref)
		return compile.Binding{IsTag: true, Tag: int(n.id)}
	case n.isValue():
		u.reads[n.id] = true
		return compile.Binding{IsTag: true, Tag: int(n.id)}
	}
	u.groups[n] = true
	return compile.Binding{Constant: tags.handle(n)}
}

func (u *usage) noteWrite(n *tagNode, ref compile.Ref) {
	if _, seen := u.writes[n.id]; !seen {
		u.writes[n.id] = ref
	}
	u.assignable = append(u.assignable, n)
	if n.tag.Kind == scan.SettingTag {
		u.settings = append(u.settings, Assignment{n.tag.Name, ref.File, ref.Line, ref.Literal})
	}
}

func checkUse(n *tagNode, ref compile.Ref) error {
	if ref.Use == compile.Write && n.isOwner() {
		return n.notAssignable()
	} else if ref.Use == compile.Write {
		if err := n.checkWritable(); err != nil {
			return err
		}
	}
	switch {
	case ref.Use == compile.Call && (n.tag == nil || n.isValue()):
		return fmt.Errorf("%s is not a command, and cannot be called", n.name)
	case ref.Use == compile.Call && n.tag.Locked:
		return n.tag.CheckCallable()
	case ref.FileLevel && (n.isValue() || ref.Use != compile.Read):
		return fmt.Errorf(outsideScan, n.name)
	}
	return nil
}

func (u *usage) noteGlobal(ref compile.Ref) {
	name := ref.Path[0]
	if ref.Use == compile.Call && len(ref.Path) == 1 && ref.Literal != "" {
		u.noteLiteralCall(name, ref)
	}
	if ref.Use == compile.Write && u.program.hasConstant(name) {
		u.problems.Addf(ref.File, ref.Line, "%s is a constant from takt.yaml, and cannot be assigned; change it there, under with", name)
	} else if ref.Use == compile.Write {
		u.assigned[strings.Join(ref.Path, ".")] = true
	}
	if ref.Use != compile.Write || len(ref.Path) > 1 {
		u.read[name] = true
	} else if _, seen := u.declared[name]; !seen && ref.FileLevel {
		u.declared[name] = ref.Line
	}
	if _, known := u.declared[name]; !known && !u.builtin[strings.Join(ref.Path, ".")] {
		u.globals = append(u.globals, ref)
	}
}

func (u *usage) noteLiteralCall(function string, ref compile.Ref) {
	switch function {
	case "require":
		u.requires = append(u.requires, ref)
	case "good", "quality":
		n, err := u.program.tags.findValue(ref.Literal)
		u.report(ref, err)
		owner, _, _ := strings.Cut(ref.Literal, ".")
		u.noteUse(owner, n)
	}
}
