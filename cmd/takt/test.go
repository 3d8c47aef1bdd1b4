package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"

	"github.com/spf13/cobra"

	"takt/programs"
	"takt/runtime/desk"
)

func (a *app) testCommand() *cobra.Command {
	var pattern, junit, lcov string
	var coverage bool
	cmd := &cobra.Command{
		Use: "test [FILE...]", Short: "Run the project's *_test.lua files in virtual time; opens no bus",
		RunE: func(cmd *cobra.Command, files []string) error {
			run, err := regexp.Compile(pattern)
			if err != nil {
				return wrongCall{fmt.Errorf("--run: %w", err)}
			}
			report, err := desk.Test(cmd.Context(), a.dir, desk.Options{Files: files, Run: run, Coverage: coverage || lcov != ""})
			if err != nil {
				return err
			}
			if err = errors.Join(export(junit, report.JUnit), export(lcov, report.LCOV)); err == nil && report.Failed > 0 {
				err = errors.New(count(report.Failed, "test") + " failed")
			}
			return a.printThen(err, report, func(t table) { t.testReport(report) })
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&pattern, "run", "", "run only the tests whose name matches this regular expression")
	flags.StringVar(&junit, "junit", "", "write the results to this file, as JUnit XML")
	flags.BoolVar(&coverage, "coverage", false, "show which lines of the programs and of lib/ never ran")
	flags.StringVar(&lcov, "lcov", "", "write the coverage to this file, in the lcov format")
	return cmd
}

// export writes a file, if one was asked for.
func export(file string, content func() []byte) error {
	if file == "" {
		return nil
	}
	return os.WriteFile(file, content(), 0o644)
}

func (t table) testReport(r *desk.Report) {
	for _, line := range r.Lines() {
		t.row(line)
	}
	if len(r.Coverage) > 0 {
		t.row()
		t.row("FILE", "LINES", "COVERED", "NEVER RAN")
	}
	for _, f := range r.Coverage {
		t.coverage(f)
		for _, i := range f.Instances {
			t.coverage(programs.FileCoverage{File: "  " + i.Program, Lines: i.Lines})
		}
	}
	t.row()
	t.row(r.Summary())
}

func (t table) coverage(f programs.FileCoverage) {
	covered, all, percent := desk.Covered(f), len(f.Lines), 100
	if all > 0 {
		percent = 100 * covered / all
	}
	t.row(f.File, fmt.Sprintf("%d/%d", covered, all), fmt.Sprintf("%d%%", percent), desk.Uncovered(f))
}
