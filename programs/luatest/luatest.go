// Package luatest runs tests that are written in Lua against real programs, in virtual time.
//
// A script is the Lua side of one test. It drives a rig, which steps a scan.Engine and plays
// the devices. Both are made anew for each test, so no test depends on another.
package luatest

import (
	"context"
	"io/fs"
	"time"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/programs"
	"takt/scan"
)

// A Build is a project with freshly loaded programs.
type Build struct {
	Cycle  time.Duration
	Zone   *time.Location // nil unless the project names one
	Layout *scan.Layout
	Set    *programs.Set
	Next   Loader // loads the build that is to replace this one
}

// A Loader makes a build from a project's folder.
type Loader func(files fs.FS) (*Build, error)

// A Suite is the project under test.
type Suite struct {
	Files    fs.FS
	Load     Loader
	Coverage *programs.Coverage                        // nil unless it is to be measured
	FindZone func(name string) (*time.Location, error) // nil is time.LoadLocation
}

// A Result is the outcome of one test.
type Result struct {
	File    string   `json:"file"`
	Line    int      `json:"line"`
	Name    string   `json:"name"`
	Cycles  int      `json:"cycles"`
	Virtual float64  `json:"virtual_seconds"`
	Real    float64  `json:"real_seconds"`
	Failure *Failure `json:"failure,omitempty"`
	Log     []string `json:"log,omitempty"` // the last events before a failure
}

// A Failure says where and why a test failed.
type Failure struct {
	diag.Problem
	Source string `json:"source,omitempty"` // the text of that line
}

// Run runs those tests of a file whose names are wanted. An error means that they could not be run.
func (s Suite) Run(ctx context.Context, file string, wanted func(name string) bool) ([]Result, error) {
	listing, err := Suite{Files: s.Files, Load: s.Load, FindZone: s.FindZone}.open(ctx, file) // counts no lines
	if err != nil {
		return nil, err
	}
	if len(listing.tests) == 0 {
		return nil, diag.Problem{File: file, Line: 1, Message: `there is no test here; add: test("what it does", function() ... end)`}
	}
	var results []Result
	for i, t := range listing.tests {
		if !wanted(t.name) {
			continue
		}
		began := time.Now()
		script, err := s.open(ctx, file)
		if err != nil {
			return nil, err
		}
		result := script.run(script.tests[i])
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		result.Real = time.Since(began).Seconds()
		results = append(results, result)
	}
	return results, nil
}

// open runs a test file's own level, beside a controller that has not begun.
func (s Suite) open(ctx context.Context, file string) (*script, error) {
	source, err := textfile.Read(s.Files, file)
	if err != nil {
		return nil, diag.Problem{File: file, Message: err.Error()}
	}
	build, err := s.load(s.Load, s.Files)
	if err != nil {
		return nil, err
	}
	script := newScript(ctx, s, newRig(build))
	return script, script.load(file, source)
}

func (s Suite) load(load Loader, files fs.FS) (*Build, error) {
	build, err := load(files)
	if err == nil && s.Coverage != nil {
		err = build.Set.Cover(s.Coverage)
	}
	return build, err
}
