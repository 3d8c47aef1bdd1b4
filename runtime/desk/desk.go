// Package desk finds and runs a project's Lua tests, and reports on them to people and to tools.
package desk

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/programs"
	"takt/programs/luatest"
	"takt/runtime/internal/zone"
	"takt/runtime/project"
	"takt/runtime/sources"
)

const testSuffix = "_test.lua"

// Options choose the tests. The zero value runs them all.
type Options struct {
	Files    []string       // relative to the project's folder
	Run      *regexp.Regexp // matches the names of tests
	Coverage bool
}

// A Report is the outcome of a run.
type Report struct {
	Passed   int                     `json:"passed"`
	Failed   int                     `json:"failed"`
	Tests    []luatest.Result        `json:"tests"`
	Coverage []programs.FileCoverage `json:"coverage,omitempty"`
}

// Test runs the tests of the project in a folder. A test that fails is in the report, and no error.
func Test(ctx context.Context, dir string, opts Options) (*Report, error) {
	suite := luatest.Suite{Files: textfile.Folder{}.Recording(os.DirFS(dir)), Load: loader(nil), FindZone: zone.Find}
	if _, err := suite.Load(suite.Files); err != nil {
		return nil, err
	}
	luaFiles := sources.Dir(dir).List()
	testFiles, err := choose(luaFiles, opts.Files)
	if err != nil {
		return nil, err
	}
	if opts.Coverage {
		suite.Coverage = libraryCoverage(suite.Files, luaFiles)
	}
	report := new(Report)
	for _, file := range testFiles {
		results, err := suite.Run(ctx, file, func(name string) bool { return opts.Run == nil || opts.Run.MatchString(name) })
		if ctx.Err() != nil {
			return nil, errors.New("interrupted")
		} else if err != nil { // the other files still have something to say
			results = []luatest.Result{{File: file, Name: "(loading the file)", Failure: &luatest.Failure{Problem: diag.Problems(err)[0]}}}
		}
		report.add(results)
	}
	if len(report.Tests) == 0 {
		return nil, fmt.Errorf("no test's name matches %q", opts.Run)
	}
	if opts.Coverage {
		report.Coverage = suite.Coverage.Files()
	}
	return report, nil
}

func (r *Report) add(results []luatest.Result) {
	for _, t := range results {
		if r.Tests = append(r.Tests, t); t.Failure == nil {
			r.Passed++
		} else {
			r.Failed++
		}
	}
}

func loader(running *project.Build) luatest.Loader {
	return func(files fs.FS) (*luatest.Build, error) {
		b, err := project.Load(files, running)
		if err != nil {
			return nil, err
		}
		return &luatest.Build{Cycle: b.Cycle, Zone: b.Zone, Layout: b.Layout, Set: b.Set, Next: loader(b)}, nil
	}
}

// choose returns the test files that were named, or else all of them.
func choose(luaFiles, named []string) ([]string, error) {
	all := slices.DeleteFunc(slices.Clone(luaFiles), func(file string) bool { return !strings.HasSuffix(file, testSuffix) })
	if len(all) == 0 {
		return nil, errors.New("the project has no tests; write some in a file whose name ends in " + testSuffix)
	}
	if len(named) == 0 {
		return all, nil
	}
	var chosen []string
	for _, file := range named {
		if file = path.Clean(file); !slices.Contains(all, file) {
			return nil, fmt.Errorf("%s is not a test file of the project%s", file, diag.SuggestOrList(file, all))
		} else if !slices.Contains(chosen, file) {
			chosen = append(chosen, file)
		}
	}
	return chosen, nil
}

// libraryCoverage begins with all of lib/, so that a module that nothing loads shows as untested.
func libraryCoverage(files fs.FS, luaFiles []string) *programs.Coverage {
	coverage := new(programs.Coverage)
	for _, file := range luaFiles {
		if !strings.HasPrefix(file, "lib/") || strings.HasSuffix(file, testSuffix) {
			continue
		}
		if source, err := textfile.Read(files, file); err == nil {
			_ = coverage.Include(file, source) // whatever requires a broken module reports it
		}
	}
	return coverage
}
