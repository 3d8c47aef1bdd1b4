package project

import (
	"slices"
	"strconv"
	"strings"

	"takt/internal/conf"
	"takt/programs"
	"takt/scan"
)

// An instance is a program's tags and with, which are read once all other names are known.
type instance struct {
	name       string
	tags, with conf.Node
}

func (p *Project) readInstances(d *directory) {
	p.Instances = map[string]programs.Instance{}
	for _, source := range p.instances {
		var own place
		for _, n := range source.tags.Entries() {
			if name, _, _ := strings.Cut(n.Key, "."); isReserved(name) {
				n.Errorf("%s is %s; choose another under tags", name, builtIn)
			} else if m := own.add(n); m != nil {
				m.declare(n)
			}
		}
		i := programs.Instance{Tags: d.signals(&own, 0)}
		for _, n := range source.with.Entries() {
			switch {
			case n.IsEmpty() && strings.Trim(n.Key, "0123456789") == "":
				n.Errorf("a value ends at the comma before %s; write decimals with a point", n.Key)
			case isReserved(n.Key):
				n.Errorf("%s is %s; choose another for the constant", n.Key, builtIn)
			case own.members[n.Key] != nil || d.root.members[n.Key] != nil:
				n.Errorf("%s is a name for tags already; choose another for the constant", n.Key)
			case n.CheckName():
				i.With = append(i.With, programs.Constant{Key: scan.TextValue(n.Key), Value: readConstant(n), Fields: readFields(n)})
			}
		}
		p.Instances[source.name] = i
	}
}

// readConstant returns no value for a list or a map.
func readConstant(n conf.Node) scan.Value {
	if n.IsMap() || n.IsList() {
		return scan.Value{}
	}
	text, _ := n.Text()
	word := strings.ToLower(text)
	number, isNumber := scan.ParseNumber(word)
	switch {
	case n.IsQuoted():
	case isNumber:
		return scan.Number(number)
	case word == "true" || word == "false":
		return scan.BoolValue(word == "true")
	case slices.Contains([]string{"yes", "no", "on", "off"}, word): // as a text, even "off" would count as true
		n.Errorf("%s is %s, which could be a bool or a text; write true or false, or put it in quotes", n.Key, text)
	case text != "" && strings.Trim(text, "+-.,0123456789") == "" && strings.Count(text, ",") == 1:
		n.Errorf("%s is %s; write decimals with a point, or put a text in quotes", n.Key, text)
	}
	return scan.TextValue(text)
}

func readFields(n conf.Node) (fields []programs.Constant) {
	add := func(key scan.Value, n conf.Node) {
		fields = append(fields, programs.Constant{Key: key, Value: readConstant(n), Fields: readFields(n)})
	}
	if n.IsList() {
		for i, item := range n.Items() {
			add(scan.Number(float64(i+1)), item)
		}
	} else if n.IsMap() {
		for _, e := range n.Entries() {
			if number, err := strconv.Atoi(e.Key); err == nil {
				add(scan.Number(float64(number)), e)
			} else {
				add(scan.TextValue(e.Key), e)
			}
		}
	}
	return fields
}
