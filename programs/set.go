package programs

import (
	"io/fs"
	"maps"
	"slices"

	"takt/internal/diag"
	"takt/scan"
)

// A Config is all that loading needs.
type Config struct {
	Files    fs.FS // the project's folder
	Specs    []Spec
	Layout   *scan.Layout
	Optional map[string]bool   // devices that no program waits for
	Absent   map[string]string // tags that a device has, but not as it is configured, with the reason
	Limits   Limits
	Edition  Edition

	Instances map[string]Instance // by the name of the program
	Logs      []scan.Log
}

// An Edition is what the language offers. A recording is replayed with the edition that made it,
// since a program can test for a feature, as in pcall(require, "bit").
type Edition int

// The editions.
const (
	LatestEdition Edition = iota
	FirstEdition          // require gives no built-in library, and the names from Lua 5.0 are absent
)

// A Set is the programs of one version of a project.
type Set struct {
	cfg      Config
	programs []*Program
	measured bool
}

// Load compiles and checks the programs, and runs their file level. The error is a diag.List.
func Load(cfg Config) (*Set, error) {
	s, tree := &Set{cfg: cfg}, newNameTree(&cfg)
	var problems diag.List
	found := map[*Program]diag.List{}
	for _, spec := range cfg.Specs {
		p := newProgram(spec, tree.seenBy(cfg.Instances[spec.Name], cfg.Layout), &cfg)
		found[p] = p.load(cfg.Files)
		problems.Add(found[p].Err())
		if s.programs = append(s.programs, p); problems.Full() {
			break
		}
	}
	problems = nil
	problems.Add(diag.List(gather(s.programs, func(p *Program) []diag.Problem { return found[p] })).Err())
	problems.Add(checkWriters(s.programs, cfg.Layout).Err())
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return s, nil
}

// Version returns the set in the engine's terms, for a start.
func (s *Set) Version() scan.Version {
	v := scan.Version{Layout: s.cfg.Layout}
	for _, p := range s.programs {
		v.Tasks = append(v.Tasks, s.task(p))
	}
	return v
}

func (s *Set) task(p *Program) scan.Task {
	t := scan.Task{Name: p.Name, Program: p, Every: p.Every, Writes: slices.Sorted(maps.Keys(p.usage.writes))}
	for _, owner := range slices.Sorted(maps.Keys(p.usage.owners)) {
		if id, ok := s.cfg.Layout.Find(owner + ".online"); ok && owner != "mem" && !s.cfg.Optional[owner] {
			t.Needs = append(t.Needs, id)
		}
	}
	t.Reaches = p.usage.reaches
	return t
}

// holds lists the tags in the groups that the program holds as values, sorted. The first release took
// all of them for tags that the program may assign.
func (p *Program) holds() []scan.ID {
	var ids []scan.ID
	collect := func(n *tagNode) {
		if n.tag != nil {
			ids = append(ids, n.id)
		}
	}
	for group := range p.usage.groups {
		group.walk(collect)
	}
	if p.usage.read["_G"] {
		p.tags.root.walk(collect)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Reads returns the tags that the programs may read.
func (s *Set) Reads() []scan.ID {
	var ids []scan.ID
	for _, p := range s.programs {
		ids = slices.AppendSeq(append(ids, p.holds()...), maps.Keys(p.usage.reads))
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// An Assignment is a place where a program assigns a tag by its name.
type Assignment struct {
	Tag     string
	File    string
	Line    int
	Literal string // the value, if it is a string literal
}

// Settings returns the places where the programs assign settings.
func (s *Set) Settings() (all []Assignment) {
	for _, p := range s.programs {
		all = append(all, p.usage.settings...)
	}
	return all
}

// Warnings returns the programs' likely mistakes, and what their libraries and fallbacks name in vain.
func (s *Set) Warnings() diag.Warnings {
	found := gather(s.programs, func(p *Program) []diag.Problem {
		all := slices.Clone(p.usage.warnings)
		for _, d := range p.usage.doubts {
			all.Addf(d.at.File, d.at.Line, "%v", d.cause)
		}
		return all
	})
	return append(found, warnOfWriters(s.programs)...)
}

func (s *Set) find(name string) *Program {
	if i := slices.IndexFunc(s.programs, func(p *Program) bool { return p.Name == name }); i >= 0 {
		return s.programs[i]
	}
	return nil
}
