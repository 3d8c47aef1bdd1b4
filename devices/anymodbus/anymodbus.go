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
)

// Model is any Modbus device.
var Model = &model.Model{
	Name: "modbus", Title: "any Modbus device",
	Protocols: []model.Protocol{model.TCP, model.RTU, model.ASCII},
	Keys:      []string{"profile", "tags", "order", "max_registers", "bridge", "write_function"},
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
	whole := s.readTags(keys.Need("tags", "{start: {discrete: 0}}"), order)
	device.Points = make([]driver.Point, len(s.tags))
	for i := range s.tags {
		device.Points[i] = s.tags[i].Point
	}
	if whole && keys.Get("tags").Exists() && !slices.ContainsFunc(s.tags, tag.isRead) {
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
