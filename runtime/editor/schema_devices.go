package editor

import (
	"fmt"
	"strings"

	"takt/devices"
	"takt/devices/model"
	"takt/io/canopen"
	"takt/io/driver"
	"takt/scan"
)

// device is an entry under devices. Its model decides which other keys it has.
func device(definitions keys) *schema {
	s := &schema{Type: []string{"object"}, Required: []string{"model", "bus"}, Properties: keys{
		"model": choice(devices.Names()...).means("The kind of device"),
	}}
	for _, m := range devices.Models {
		names := spelled(append([]string{m.Name}, m.Aliases...))
		s.AllOf = append(s.AllOf, &schema{
			If:   &schema{Required: []string{"model"}, Properties: keys{"model": names}},
			Then: definitions.define(m.Name, object(modelKeys(m, definitions)).means(m.Title)),
		})
	}
	return s
}

func modelKeys(m *model.Model, definitions keys) keys {
	common := keys{
		"model":       text(),
		"bus":         text().means("One of the names under buses"),
		"stale_after": duration().means("Time without an answer before values are stale and the device is offline"),
		"optional":    boolean().means("Programs do not wait for it at start"),
		"on_loss":     choice("fault", "hold").means("hold lets programs read the last good value; the default is fault"),
	}.with(ownKeys(m))
	if !m.HasAddress() {
		return common
	}
	points := m.Default().Points
	k := keys{
		"address":  address(m),
		"protocol": protocol(m),
		"settings": values(definitions, m.Name+".settings", points, scan.SettingTag).means("What the device must hold. Takt writes it, and puts it back if it is lost"),
		"safe":     values(definitions, m.Name+".safe", points, scan.OutputTag).means("Safe values of outputs; false or 0 by default, and hold keeps the last value"),
		"unit":     text().means("The unit of all that it measures"),
		"units":    units(points).means("The unit of what it measures, by group"),
		"poll":     duration().means("Time between two reads of its inputs"),
	}
	if m.Protocols[0] == model.CANopen {
		k["pdo"] = choice(canopen.Modes...).means("What makes it send; event by default, and off for SDO alone")
	}
	return k.with(common)
}

func address(m *model.Model) *schema {
	low, high, ranges := m.Protocols[0].LowAddress, 0, []string(nil)
	for _, p := range m.Protocols {
		low, high = min(low, p.LowAddress), max(high, p.HighAddress)
		ranges = append(ranges, fmt.Sprintf("%d to %d on %s", p.LowAddress, p.HighAddress, p.Name))
	}
	return whole().within(float64(low), float64(high)).means(strings.Join(ranges, ", "))
}

func protocol(m *model.Model) *schema {
	var names []string
	for _, p := range m.Protocols {
		names = append(names, p.Name)
	}
	return choice(names...).means("The default is the first that suits the bus, of " + strings.Join(names, ", "))
}

func units(points []driver.Point) *schema {
	quantities := keys{}
	for _, p := range points {
		if p.Quantity != "" {
			quantities[p.Quantity] = text()
		}
	}
	return object(quantities)
}

// values is a section that gives values to the tags of one kind. Each tag and group is defined
// once, under the prefix, since it can be reached in several ways: a.b.c, a: {b.c} and a.b: {c}.
func values(definitions keys, prefix string, points []driver.Point, kind scan.Kind) *schema {
	if len(points) == 0 { // the project declares them, so only the checker knows them
		return &schema{Type: []string{"object", "null"}}
	}
	root := &node{path: prefix}
	for _, p := range points {
		if p.Kind == kind && !p.Locked {
			root.add(p.Name, &p.Tag)
		}
	}
	for _, n := range root.descendants() {
		switch {
		case n.tag == nil:
			definitions[n.path] = members(n)
		case kind == scan.OutputTag && n.tag.Type != scan.Enum && n.tag.Type != scan.Text:
			definitions[n.path] = anyOf(tagValue(n.tag), choice("hold")).means(describe(n.tag))
		default:
			definitions[n.path] = tagValue(n.tag).means(describe(n.tag))
		}
	}
	return members(root)
}

// members has a key for all that lies below a group, at any depth.
func members(group *node) *schema {
	below := keys{}
	for _, n := range group.descendants() {
		below[strings.TrimPrefix(n.path, group.path+".")] = ref(n.path)
	}
	return object(below)
}
