package programs

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"takt/internal/diag"
)

// tagBeside is the second half of a tag's label, which differs from one instance to the next.
var tagBeside = regexp.MustCompile(`([\w\]]) \(\w+\.[\w.\[\]-]+\)`)

// gather joins the findings of all programs. One that all instances of a file share is given once,
// and any other names the instances that have it.
func gather(programs []*Program, findings func(*Program) []diag.Problem) (all []diag.Problem) {
	byFile := map[string][]*Program{}
	for _, p := range programs {
		byFile[p.File] = append(byFile[p.File], p)
	}
	for _, p := range programs {
		if instances := byFile[p.File]; len(instances) == 1 {
			all = append(all, findings(p)...)
		} else if instances[0] == p {
			all = append(all, gatherInstances(instances, findings)...)
		}
	}
	return all
}

func gatherInstances(instances []*Program, findings func(*Program) []diag.Problem) (all []diag.Problem) {
	type finding struct {
		diag.Problem
		names []string
	}
	var order []*finding
	alike := map[diag.Problem]*finding{}
	for _, p := range instances {
		for _, problem := range findings(p) {
			general := problem
			general.Message = tagBeside.ReplaceAllString(problem.Message, "$1")
			switch f := alike[general]; {
			case f == nil:
				alike[general] = &finding{problem, []string{p.Name}}
				order = append(order, alike[general])
			case !slices.Contains(f.names, p.Name):
				if f.names = append(f.names, p.Name); f.Problem != problem {
					f.Problem = general
				}
			}
		}
	}
	for _, f := range order {
		if len(f.names) < len(instances) {
			f.Message = "in " + enumerate(f.names) + ": " + f.Message
		}
		all = append(all, f.Problem)
	}
	return all
}

func enumerate(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// checkHiddenConstants finds the "local SECONDS = 5" that was left in a file when the project took that value over.
func (p *Program) checkHiddenConstants() {
	for _, l := range p.main.Locals {
		if p.hasConstant(l.Name) && !p.usage.read[l.Name] {
			p.usage.warnings.Addf(p.File, l.Line, "this local hides the %s that takt.yaml gives under with; remove one of them", l.Name)
		}
	}
}

// An instanceFault is an error in a file that several programs share, so that its place does not say whose it is.
type instanceFault struct {
	error
	instance string
}

func (f instanceFault) Unwrap() error { return f.error }

// inInstance returns " in fill2" for the fault of such a program.
func inInstance(err error) string {
	if f, ok := errors.AsType[instanceFault](err); ok {
		return " in " + f.instance
	}
	return ""
}
