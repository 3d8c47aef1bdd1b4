package programs

import (
	"maps"
	"slices"

	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
)

// A Coverage adds up which lines have run, over any number of sets. The zero value is ready for use.
type Coverage struct {
	files map[string]coveredFile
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
		p.compiled = c.Watch(p.vm)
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
	return func(chunk *lua.Chunk) { counting[chunk] = c.list(chunk) }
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

// A counter is a lua.Observer.
type counter map[*lua.Chunk]Hits

func (counter) Access(lua.Place, lua.Access) {}

func (c counter) Statement(at lua.Place) {
	if count := c[at.Proto.Chunk][at.Line]; count != nil {
		*count++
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
		f, hits := FileCoverage{File: name, Lines: []LineCoverage{}}, c.files[name].hits
		for _, line := range slices.Sorted(maps.Keys(hits)) {
			f.Lines = append(f.Lines, LineCoverage{line, *hits[line]})
		}
		files = append(files, f)
	}
	return files
}
