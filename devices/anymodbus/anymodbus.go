// Package anymodbus is "model: modbus": any Modbus device, with the tags that the project lists.
package anymodbus

import (
	"slices"
	"strings"
	"unicode"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/io/driver"
	"takt/io/modbus"
	"takt/scan"
)

// Model is any Modbus device.
var Model = &model.Model{
	Name: "modbus", Title: "any Modbus device",
	Protocols: []model.Protocol{model.TCP, model.RTU, model.ASCII},
	Keys:      []string{"tags", "order", "max_registers", "bridge", "write_function"},
	Page:      page,
	Tools:     tools,
	New:       configure,
}

// A spec is a device as the project describes it.
type spec struct {
	model.Config
	tags         []tag
	most, bridge int
	separate     bool // each value has a request of its own
	onlyFC16     bool
}

type tag struct {
	driver.Point
	field   Field
	fixed   scan.Value // what a command without an argument sends
	invalid []uint64   // the raw patterns that mean no value
}

func configure(cfg model.Config) model.Device {
	keys := cfg.Keys
	s := &spec{
		Config:   cfg,
		most:     keys.Get("max_registers").Int(modbus.MaxReadRegisters, 1, modbus.MaxReadRegisters),
		onlyFC16: keys.Get("write_function").Choice("6", "6", "16") == "16",
	}
	s.bridge, s.separate = readBridge(keys.Get("bridge"))
	device := model.Device{
		Connect:  func(port model.Port) driver.Device { return newDriver(s, cfg.Modbus(port)) },
		Simulate: func() model.Simulator { return newSimulator(s) },
	}
	order := keys.Get("order").Choice(Orders[0], Orders...)
	for _, n := range model.Declared(keys.Need("tags", "{start: {discrete: 0}}")) {
		if t, ok := s.readTag(n, order); ok {
			s.tags, device.Points = append(s.tags, t), append(device.Points, t.Point)
		}
	}
	if keys.Get("tags").Exists() && !slices.ContainsFunc(s.tags, tag.isRead) && len(s.tags) == len(keys.Get("tags").Entries()) {
		keys.Get("tags").Errorf("%s needs at least one tag that can be read, by which to tell that it is online", cfg.Name)
	}
	return device
}

func readBridge(n conf.Node) (bridge int, separate bool) {
	text := n.String()
	switch {
	case strings.EqualFold(text, "none"):
		return 0, true
	case text != "" && unicode.IsLetter(rune(text[0])):
		n.Errorf("bridge is a number of addresses from 0 to %d, or none for a request for each value", modbus.MaxReadRegisters)
		return 0, false
	}
	return n.Int(0, 0, modbus.MaxReadRegisters), false
}

func (t tag) isRead() bool { return t.Kind != scan.CommandTag && !t.WriteOnly }

func (s *spec) readTag(n conf.Node, order string) (t tag, ok bool) {
	keys := n.Fields().Allow(slices.Concat(FieldKeys, model.PointKeys, []string{"write_only"})...)
	if t.field, ok = ReadField(keys, order); !ok {
		return t, false
	}
	f := &t.field
	if t.Type, t.Origin = f.Type, f.Origin(); f.Number.Bits > 0 {
		t.Min, t.Max = f.Number.Range()
	}
	t.fixed, t.WriteOnly = model.ReadPoint(&t.Point, keys), keys.Get("write_only").Bool()
	f.Number.Saturates = t.Kind == scan.OutputTag
	t.invalid = model.ReadInvalid(&t.Point, f.Number, keys)
	switch {
	case t.Kind != scan.InputTag && (f.Table == modbus.DiscreteInputs || f.Table == modbus.InputRegisters):
		keys.Get("kind").Errorf("only a coil or a holding register can be written")
	case t.WriteOnly && (t.Kind != scan.OutputTag || f.Mask != 0):
		keys.Get("write_only").Errorf("write_only is for an output that takes a whole coil or whole registers")
	case f.Count > s.most:
		n.Errorf("%s takes %d registers, and max_registers is %d", n.Key, f.Count, s.most)
	}
	for _, other := range s.tags {
		if t.drives() && other.drives() && f.Overlaps(&other.field) {
			n.Errorf("%s and %s would both drive %s", other.Name, t.Name, t.Origin)
		}
	}
	return t, true
}

func (t tag) drives() bool { return t.Kind == scan.OutputTag || t.Kind == scan.SettingTag }
