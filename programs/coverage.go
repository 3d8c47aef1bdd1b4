package programs

import (
	"cmp"
	"maps"
	"slices"

	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
)

// A Coverage adds up which lines have run, over any number of sets. The zero value is ready for use.
type Coverage struct {
	files     map[string]coveredFile
	instances map[string]*Coverage // of the programs that share a file, by name
}

type coveredFile struct {
	source string
	hits   Hits
}

// Hits counts, for each line of a file, how often a statement that begins there was run.
type Hits map[int]*int

// A FileCoverage is the lines of one file on which a statement begins.
type FileCoverage struct {
	File  string         `json:"file"`
	Lines []LineCoverage `json:"lines"`

	Instances []InstanceCoverage `json:"instances,omitempty"`
}

// An InstanceCoverage is the share of one of the programs that run the same file.
type InstanceCoverage struct {
	Program string         `json:"program"`
	Lines   []LineCoverage `json:"lines"`
}

// A LineCoverage says how often the statements on a line ran.
type LineCoverage struct {
	Line int `json:"line"`
	Hits int `json:"hits"`
}

// Cover loads the programs once more, and counts the lines that they run. It must precede any other use of the set.
func (s *Set) Cover(c *Coverage) error {
	for i, plain := range s.programs {
		p := newProgram(plain.Spec, plain.tags.root, &s.cfg)
		if p.compiled = c.Watch(p.vm); p.sharesFile {
			p.compiled = c.watchInstance(p)
		}
		if err := p.load(s.cfg.Files).Err(); err != nil {
			return err
		}
		s.programs[i] = p
	}
	return nil
}

// Include lists a file even if nothing loads it.
func (c *Coverage) Include(file, source string) error {
	chunk, err := compile.File(lua.New(DefaultLimits), file, source, nil)
	if err == nil {
		c.list(chunk)
	}
	return err
}

// Watch has a machine count its statements. It returns the function to call with each file that is compiled for it.
func (c *Coverage) Watch(vm *lua.VM) func(*lua.Chunk) {
	counting := counter{}
	vm.Observe(counting)
	return func(chunk *lua.Chunk) { counting[chunk] = [2]Hits{c.list(chunk)} }
}

// watchInstance is Watch, and also counts the program's own file for that program alone.
func (c *Coverage) watchInstance(p *Program) func(*lua.Chunk) {
	if c.instances == nil {
		c.instances = map[string]*Coverage{}
	}
	own, counting := cmp.Or(c.instances[p.Name], new(Coverage)), counter{}
	c.instances[p.Name] = own
	p.vm.Observe(counting)
	return func(chunk *lua.Chunk) {
		all := c.list(chunk)
		if counting[chunk] = [2]Hits{all}; all != nil && chunk.File == p.File {
			counting[chunk] = [2]Hits{all, own.list(chunk)}
		}
	}
}

// list gives each line of a file on which a statement begins its counter.
func (c *Coverage) list(chunk *lua.Chunk) Hits {
	hits := c.Hits(chunk.File, chunk.Source)
	chunk.Main.Proto.Walk(func(p *lua.Proto) {
		for _, note := range p.Notes {
			for _, line := range note.Statements {
				if hits != nil && hits[line] == nil {
					hits[line] = new(int)
				}
			}
		}
	})
	return hits
}

// A counter is a lua.Observer. It counts for a file, and for an instance of it.
type counter map[*lua.Chunk][2]Hits

func (counter) Access(lua.Place, lua.Access) {}

func (c counter) Statement(at lua.Place) {
	for _, hits := range c[at.Proto.Chunk] {
		if count := hits[at.Line]; count != nil {
			*count++
		}
	}
}

// Hits returns a file's counters. An edited version has none, since its lines are other lines.
func (c *Coverage) Hits(file, source string) Hits {
	if c.files == nil {
		c.files = map[string]coveredFile{}
	}
	if _, known := c.files[file]; !known {
		c.files[file] = coveredFile{source, Hits{}}
	}
	if f := c.files[file]; f.source == source {
		return f.hits
	}
	return nil
}

// Files returns the counts, by file name and line.
func (c *Coverage) Files() []FileCoverage {
	var files []FileCoverage
	for _, name := range slices.Sorted(maps.Keys(c.files)) {
		f := FileCoverage{File: name, Lines: c.files[name].hits.lines()}
		for _, program := range slices.Sorted(maps.Keys(c.instances)) {
			if own, runsIt := c.instances[program].files[name]; runsIt {
				f.Instances = append(f.Instances, InstanceCoverage{program, own.hits.lines()})
			}
		}
		files = append(files, f)
	}
	return files
}

func (h Hits) lines() []LineCoverage {
	lines := []LineCoverage{}
	for _, line := range slices.Sorted(maps.Keys(h)) {
		lines = append(lines, LineCoverage{line, *h[line]})
	}
	return lines
}
