package programs

import (
	"errors"
	"fmt"
	"slices"

	"takt/internal/diag"
	"takt/programs/internal/lint"
	"takt/programs/internal/lua"
	"takt/scan"
)

// logsName is the global that has a function for each log. Only a project that declares logs has it,
// and it gives way to a device, a signal, a constant or a global of the user's.
const logsName = "logs"

func (p *Program) openLogs(logs []scan.Log) {
	if len(logs) == 0 || p.tags.root.children[logsName] != nil || p.hasConstant(logsName) {
		return
	}
	var entries []lua.Entry
	for i := range logs {
		log := newLogAccess(p, &logs[i])
		p.logs, entries = append(p.logs, log), append(entries, lua.Entry{Name: log.Name, Run: log.add})
	}
	p.logTable = p.vm.Library(logsName, entries)
}

// yieldLogs follows the compiling of each file.
func (p *Program) yieldLogs() {
	if p.logs == nil || !p.usage.assigns(logsName) {
		return
	}
	p.vm.Globals.SetField(logsName, lua.Nil)
	delete(p.usage.builtin, logsName)
	p.logs = nil
}

// A logAccess is one log, as one program writes it. It implements lint.Log.
type logAccess struct {
	*scan.Log
	program *Program
	names   []string
	columns []*tagNode // each is checked in the same way as a tag
}

func newLogAccess(p *Program, log *scan.Log) *logAccess {
	a := &logAccess{Log: log, program: p}
	for _, c := range log.Columns {
		name := fmt.Sprintf("the column %s of %s", c.Name, a.Path())
		a.names, a.columns = append(a.names, c.Name), append(a.columns, &tagNode{name: name, tag: &scan.Tag{Name: name, Type: c.Type}})
	}
	return a
}

func (a *logAccess) Path() string { return logsName + "." + a.Name }

func (a *logAccess) Usage() error {
	return fmt.Errorf("%[1]s takes one table, with its columns by name, as in %[1]s{%s = ...}", a.Path(), a.names[0])
}

func (a *logAccess) Column(name string) (lint.Tag, error) {
	i, err := a.find(name)
	if err != nil {
		return nil, err
	}
	return a.columns[i], nil
}

func (a *logAccess) find(name string) (int, error) {
	if i := slices.Index(a.names, name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%s has no column %.40q%s", a.Path(), name, diag.SuggestOrList(name, a.names))
}

func (a *logAccess) add(vm *lua.VM) int {
	check, given := a.program.tags.check, vm.Arg(1).Table()
	if given == nil || vm.Count() > 1 {
		check(a.Usage())
	} else if a.program.cycle == nil {
		vm.Errorf("%s is used at file level; rows are added inside scan only", a.Path())
	}
	vm.Spend(len(a.columns))
	values := make([]scan.Value, len(a.columns))
	for key, v := range given.Pairs() {
		name, isName := key.Text()
		if !isName {
			check(a.Usage())
		}
		i, err := a.find(name)
		check(err)
		var isScalar bool
		if values[i], isScalar = scalar(v); !isScalar {
			check(a.columns[i].tag.Mismatch(describe(v)))
		}
		check(a.columns[i].tag.CheckType(values[i]))
	}
	check(a.program.cycle.AddRow(a.Log, values))
	return 0
}

// checkRows reports what would fault the program when it adds a row.
func (p *Program) checkRows(source *lint.Program) {
	var logs []lint.Log
	for _, log := range p.logs {
		logs = append(logs, log)
	}
	p.usage.problems.Add(source.CheckRows(logs).Err())
}

var errNoLogs = errors.New("the project has no logs; declare them in takt.yaml, as in logs: {parts: {number: int}}")

func (p *Program) unknownLog(name string) error {
	var names []string
	for _, log := range p.logs {
		names = append(names, log.Name)
	}
	return fmt.Errorf("takt.yaml has no log %.40q%s", name, diag.SuggestOrList(name, names))
}

// Logs returns those that the programs may add rows to.
func (s *Set) Logs() []scan.Log { return s.cfg.Logs }
