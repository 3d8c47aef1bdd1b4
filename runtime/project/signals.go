package project

import (
	"strings"

	"takt/internal/conf"
	"takt/programs"
	"takt/scan"
)

// readNames reads the signals, and then each instance's names for tags, which may be signals.
func (p *Project) readNames(section conf.Node, tags []scan.Tag) {
	if p.incomplete || !section.Exists() && len(p.instances) == 0 {
		return
	}
	problems, d := section.Problems(), newDirectory(p, tags)
	p.readSignals(section, d)
	if section.Problems() == problems {
		p.readInstances(d)
	}
	p.incomplete = section.Problems() > problems // or each use of a missing name would be another error
}

func (p *Project) readSignals(section conf.Node, d *directory) {
	first := len(d.root.order)
	for _, n := range section.Entries() {
		name, _, _ := strings.Cut(n.Key, ".")
		if taken := p.meaningOf(name); taken != "" {
			n.Errorf("%s is %s; choose another name for the signal", name, taken)
		} else if signal := d.root.add(n); signal != nil {
			signal.declare(n)
		}
	}
	p.Signals = d.signals(&d.root, first)
}

// meaningOf says what a name stands for before there are signals, or returns "".
func (p *Project) meaningOf(name string) string {
	switch {
	case p.Device(name) != nil:
		return "the name of a device"
	case p.hasProgram(name):
		return "the name of a program"
	case isReserved(name):
		return builtIn
	}
	return ""
}

const builtIn = "a name that every program has already"

func isReserved(name string) bool {
	return name == "mem" || name == "sys" || name == "scan" || programs.IsBuiltin(name)
}

// NewLayout returns the project's tags and signals, for a start.
func (p *Project) NewLayout() *scan.Layout { return scan.NewLayout(p.Tags()).WithSignals(p.Signals) }
