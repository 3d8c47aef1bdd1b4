package editor

import (
	"maps"
	"slices"
	"strings"

	"takt/programs"
	"takt/runtime/project"
	"takt/scan"
)

// instancesOf lists them in the order of the programs.
func instancesOf(p *project.Project) (all []programs.Instance) {
	for _, spec := range p.Programs {
		all = append(all, p.Instances[spec.Name])
	}
	return all
}

// addOwnNames adds an instance's names for tags. An editor has one set of globals for all files,
// so the first meaning of a name stands for all.
func addOwnNames(root *node, i programs.Instance, layout *scan.Layout) {
	taken := maps.Clone(root.byName)
	for _, own := range i.Tags {
		if id, ok := layout.Find(own.Tag); ok && taken[scan.SplitName(own.Name)[0]] == nil {
			root.add(own.Name, layout.Tag(id))
		}
	}
}

func (m *meta) constants(instances []programs.Instance) {
	values := map[string][]programs.Constant{}
	for _, i := range instances {
		for _, c := range i.With {
			values[c.Key.Text()] = append(values[c.Key.Text()], c)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		m.global(name, constantTypes(values[name]), "A constant from "+project.File)
	}
}

// constantTypes returns the type that has all of the values.
func constantTypes(values []programs.Constant) string {
	var types []string
	for _, c := range values {
		if t := constantType(c); !slices.Contains(types, t) {
			types = append(types, t)
		}
	}
	return strings.Join(types, "|")
}

func constantType(c programs.Constant) string {
	switch {
	case c.Value.IsSet():
		return luaTypes[c.Value.Form()]
	case len(c.Fields) == 0:
		return "table"
	case c.Fields[0].Key.Form() == scan.Real:
		return arrayOf(constantTypes(c.Fields))
	}
	var fields []string
	for _, f := range c.Fields {
		if key := f.Key.Text(); key != "" {
			fields = append(fields, groupKey(key)+": "+constantType(f))
		}
	}
	return "{" + strings.Join(fields, ", ") + "}"
}
