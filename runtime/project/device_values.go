package project

import (
	"cmp"
	"slices"
	"strings"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

// readValues reads settings and safe, from the device's own keys and from its profile.
func (d *Device) readValues(own, profile conf.Fields) {
	d.eachValue("settings", scan.SettingTag, own, profile, func(n conf.Node, t *scan.Tag) {
		t.Initial = value(n, t)
		setting := strings.TrimPrefix(t.Name, d.Name+".")
		d.kept = append(d.kept, model.Kept{Setting: setting, Value: t.Initial, At: model.Place{File: n.File(), Line: n.Line}})
	})
	d.eachValue("safe", scan.OutputTag, own, profile, readSafe)
}

// eachValue calls read once for each tag that a section gives a value. The device's own value wins
// over its profile's, and within each, an element's wins over its array's.
func (d *Device) eachValue(section string, kind scan.Kind, own, profile conf.Fields, read func(conf.Node, *scan.Tag)) {
	leaves := slices.Concat(elementsFirst(own.Get(section).Leaves()), elementsFirst(profile.Get(section).Leaves()))
	if len(leaves) == 0 {
		return
	}
	named, given := d.tagsByName(), map[*scan.Tag]bool{}
	for _, n := range leaves {
		tags := named[n.Key]
		if !d.takes(n, tags, kind, section) {
			continue
		}
		problems := n.Problems()
		for i, v := range spread(n, tags) {
			if !given[tags[i]] && n.Problems() == problems { // one message for an array
				given[tags[i]] = true
				read(v, tags[i])
			}
		}
	}
}

func elementsFirst(leaves []conf.Node) []conf.Node {
	slices.SortStableFunc(leaves, func(a, b conf.Node) int { return strings.Count(b.Key, "[") - strings.Count(a.Key, "[") })
	return leaves
}

// tagsByName has each tag under its name within the device, and the elements of each array under the array's.
func (d *Device) tagsByName() map[string][]*scan.Tag {
	named := map[string][]*scan.Tag{}
	for i, point := range d.Points {
		named[point.Name] = []*scan.Tag{&d.Tags[i]}
		if array, _, isElement := strings.Cut(point.Name, "["); isElement {
			named[array] = append(named[array], &d.Tags[i])
		}
	}
	return named
}

// spread returns a value for each tag. An array takes one for all its elements, or a list.
func spread(n conf.Node, tags []*scan.Tag) []conf.Node {
	if isArray := !strings.HasSuffix(n.Key, "]") && strings.HasSuffix(tags[0].Name, "]"); !isArray || !n.IsList() {
		return slices.Repeat([]conf.Node{n}, len(tags))
	}
	items := n.Items()
	if len(items) != len(tags) {
		n.Errorf("%s has %d elements, and this list has %d; give a value for each, or one value for all", n.Key, len(tags), len(items))
		return nil
	}
	return items
}

// takes reports whether a section can give values to the tags that a key names, and otherwise says why not.
func (d *Device) takes(n conf.Node, tags []*scan.Tag, kind scan.Kind, section string) bool {
	switch {
	case len(tags) == 0:
		d.reportUnknown(n, kind)
	case tags[0].Kind != kind:
		n.Errorf("%s takes %vs, and %s.%s is of the kind %v", section, kind, d.Name, n.Key, tags[0].Kind)
	case tags[0].Locked:
		n.Errorf("%v", tags[0].CheckWritable())
	default:
		return true
	}
	return false
}

func (d *Device) reportUnknown(n conf.Node, kind scan.Kind) {
	var names []string
	lengths := map[string]int{}
	for _, point := range d.Points {
		name, _, isElement := strings.Cut(point.Name, "[")
		if point.Kind == kind && lengths[name] == 0 {
			names = append(names, name)
		}
		if isElement {
			lengths[name]++
		}
	}
	parts := scan.SplitName(n.Key)
	array := scan.JoinName(parts[:len(parts)-1]...)
	switch why := d.Absent[n.Key]; {
	case why != "":
		n.Errorf("%s.%s is not available: %s", d.Name, n.Key, why)
	case lengths[array] > 0:
		n.Errorf("%s has no %q; the elements of %s are %q to %q", d.Name, n.Key, array, scan.Element(array, 1), scan.Element(array, lengths[array]))
	default:
		n.Errorf("%s has no %v %q%s", d.Name, kind, n.Key, cmp.Or(diag.Suggest(n.Key, names), "; takt tags "+d.Model.Name+" lists them"))
	}
}

// readSafe takes the word hold as an ordinary value where the tag can have that value.
func readSafe(n conf.Node, t *scan.Tag) {
	text, ok := n.Text()
	switch _, err := t.Parse(text); {
	case !ok:
	case err == nil || !strings.EqualFold(strings.TrimSpace(text), "hold"):
		t.Safe = value(n, t)
	case t.Type == scan.Enum:
		n.Errorf("%v; only a number or a bool can hold its last value", err)
	default:
		t.SafeHold = true
	}
}
