// Package programs hosts the Lua control programs: it checks and loads them, gives them the tags
// and the blocks, and carries their state across a reload.
package programs

import (
	"time"

	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/scan"
)

// Limits bound each scan of a program.
type Limits = lua.Limits

// DefaultLimits apply unless the project gives others.
var DefaultLimits = Limits{Instructions: 1_000_000, Memory: 16 << 20, Watchdog: time.Second}

// A Spec is a program as the project lists it.
type Spec struct {
	Name  string
	File  string
	Every time.Duration
}

// A Program is one loaded Lua program with its own globals. It implements scan.Program.
// Once it runs, only the scan's goroutine may use it.
type Program struct {
	Spec
	vm     *lua.VM
	blocks *blocks.Host
	tags   *tagAccess
	cycle  *scan.Cycle // nil outside a scan
	cost   *Cost       // nil unless it is measured

	main    *lua.Chunk
	modules modules
	sources map[string]string // by file
	usage   *usage
	origin  *snapshot // its state when it had just been loaded

	logs     []*logAccess
	logTable *lua.Table // the global that has them

	instance   Instance
	sharesFile bool

	named    named
	outlines map[string]*compile.Outline // by file

	loading  []logLine        // what it logged while it was loading
	logged   bool             // those lines have gone out
	compiled func(*lua.Chunk) // is told of each file, unless it is nil
	entry    lua.Value        // the name of the function that a scan calls

	edition     Edition
	corrections []string // that its reload has met, for its next scan to tell
}

// Scan implements scan.Program. The error is a diag.Problem, or wraps one.
func (p *Program) Scan(c *scan.Cycle) error {
	if c.IsShadow() {
		p.vm.Observe(nil)
	}
	if p.cost == nil || c.IsShadow() {
		return p.scan(c)
	}
	began := time.Since(epoch)
	err := p.scan(c)
	p.cost.record(time.Since(epoch)-began, p.vm.Spent())
	return err
}

func (p *Program) scan(c *scan.Cycle) error {
	if !p.logged {
		for _, line := range p.loading {
			c.Log(line.level, line.text)
		}
		p.logged = true
	}
	for _, what := range p.corrections {
		c.Corrected(what)
	}
	p.cycle, p.blocks.Scanning, p.corrections = c, true, nil
	p.vm.OpenImage(c)
	p.blocks.Advance(c.Dt)
	if c.Sample(scan.FirstScanTag).Value.Bool() {
		p.blocks.FirstScan()
	}
	err := p.vm.Run(p.vm.Globals.Get(p.entry), lua.Number(float64(c.Dt)/1e9))
	p.vm.OpenImage(nil)
	p.blocks.Finish(err != nil)
	p.cycle, p.blocks.Scanning = nil, false
	if err != nil && p.sharesFile {
		return instanceFault{err, p.Name}
	}
	return err
}

// correct notes that a reload may have had another result in the first release; see scan.Correction.
func (p *Program) correct(what string) {
	if p.edition == FirstEdition {
		p.corrections = append(p.corrections, what)
	}
}
