// Package lint reads the source of a program and its modules without running it. It finds likely
// mistakes, and the tags that the program may assign. It has no part in the generated code.
package lint

import (
	"github.com/yuin/gopher-lua/ast"

	"takt/scan"
)

// A Tag is a tag, or a group of tags.
type Tag interface {
	Name() string
	Definition() *scan.Tag  // nil for a group
	Member(name string) Tag // nil if there is none
	Members() []Tag
	Missing(name string) error // explains why there is no such member
	Writable() error           // explains why it cannot be assigned
}

// A File is a program's own file, or one of its modules.
type File struct {
	Name   string
	Module string // the name that require takes; empty for the program's own file
	Syntax []ast.Stmt
}

// A Program is the files of one program, with each name linked to its variable.
type Program struct {
	tags    Tag
	nodes   []*node
	globals map[string]*variable
	modules map[string]*function
	strings map[string]bool // every string literal and field name
	values  *resolver

	with     []Constant
	chosen   map[*node][]Constant
	choosing int // how deep
}

// Read takes files that compile, the root of the tags, and the globals that the project gives.
func Read(files []File, tags Tag, with ...Constant) *Program {
	p := &Program{tags: tags, with: with, chosen: map[*node][]Constant{}, globals: map[string]*variable{}, modules: map[string]*function{}, strings: map[string]bool{}}
	for _, f := range files {
		r := reader{Program: p, file: f.Name, function: new(function), locals: map[string]*variable{}}
		r.block(f.Syntax)
		p.modules[f.Module] = r.function
	}
	p.values = resolve(p)
	return p
}

// maxDepth bounds how far a value is followed. What lies beyond counts as unknown.
const maxDepth = 200

type op uint8

const (
	opOther    op = iota // any other value, made from args
	opLiteral            // literal, which is not set for nil
	opName               // variable
	opIndex              // left[right]
	opCall               // left(args); a method's object is the first of them
	opTable              // each of its fields is an opStore
	opFunction           // body
	opAnd                // left and right
	opOr                 // left or right
	opNot                // not left
	opLength             // #left
	opEqual              // left == right, or ~=
	opOrder              // left < right, and the like
	opConcat             // left .. right
	opNumber             // arithmetic on args, or the counter of a loop
	opElement            // any value in the table that pairs or ipairs is given; args[0] is that call
	opParam              // a parameter
	opStore              // left = right
	opReturn             // return args
	opLoop               // for ... in args
)

// A node is an expression, or a statement that takes values.
type node struct {
	id          int // its place in Program.nodes
	op          op
	left, right *node
	args        []*node
	literal     scan.Value
	variable    *variable
	body        *function

	file   string
	line   int
	in     *function
	guard  *guard // nil if it runs whenever its function does
	parent *node  // takes its value; nil for a statement or a condition
}

// A guard is a branch or a loop, which may keep code from running.
type guard struct {
	outer *guard
	over  []*node // what a for loop goes through; nil for any other guard
}

type variable struct {
	name    string
	owner   *function // nil for a global
	sources []*node   // the values that it is given
	uses    []*node   // the places that read it
}

type function struct {
	node    *node // nil for a file
	params  []*variable
	returns []*node
}

// text returns the value of a string literal.
func (n *node) text() (string, bool) {
	return n.literal.Text(), n.op == opLiteral && n.literal.Form() == scan.Text
}

// isTarget reports whether the node is the left side of an assignment.
func (n *node) isTarget() bool {
	return n.parent != nil && n.parent.op == opStore && n.parent.left == n
}

// device returns the group that a global such as mem stands for, or nil.
func (p *Program) device(v *variable) Tag {
	if v.owner != nil {
		return nil
	}
	return p.tags.Member(v.name)
}

// usesGlobalTable reports whether globals may be reached in other ways than by their names.
func (p *Program) usesGlobalTable() bool { return p.globals["_G"] != nil }
