// Package anycanopen is "model: canopen": any CANopen device, with the tags that the project picks
// from its EDS or DCF file.
package anycanopen

import (
	"io/fs"
	"path"
	"strings"

	"takt/devices/model"
	"takt/io/canopen"
	"takt/io/canopen/eds"
)

// Model is any CANopen device.
var Model = &model.Model{
	Name: "canopen", Title: "any CANopen device",
	Protocols: []model.Protocol{model.CANopen},
	Keys:      []string{"profile", "eds", "tags"},
	Page:      page,
	Tools:     tools,
	New:       configure,
}

var atHeartbeat = canopen.At(0x1017, 0)

func configure(cfg model.Config) model.Device {
	file, tags := readFile(cfg), cfg.Keys.Need("tags", `{start: {object: "6000:01", bit: 0}}`)
	if file == nil {
		return model.Device{}
	}
	profile := &canopen.Profile{TPDOs: file.TPDOs, RPDOs: file.RPDOs, AllTPDOs: countTPDOs(file), GuardingOnly: file.At(atHeartbeat) == nil}
	t := table{file: file, writers: map[canopen.Address][]canopen.Row{}}
	for _, n := range model.Declared(tags) {
		t.add(n)
	}
	profile.Rows = t.rows
	return cfg.CANopen(profile, func() model.Simulator { return newSimulator(cfg.Address, file, profile.Rows) })
}

// countTPDOs counts up to the last that the file has.
func countTPDOs(file *eds.File) int {
	const first, most = 0x1800, 512
	count := most
	for count > 0 && file.At(canopen.At(uint16(first+count-1), 1)) == nil {
		count--
	}
	return count
}

// readFile returns nil once it has reported why.
func readFile(cfg model.Config) *eds.File {
	n := cfg.Keys.Need("eds", "relays.eds")
	text, ok := n.Text()
	if !ok {
		return nil
	}
	name := path.Clean(strings.ReplaceAll(strings.TrimSpace(text), `\`, "/"))
	if !fs.ValidPath(name) || name == "." || strings.Contains(name, ":") {
		n.Errorf("%q is no file in the project's folder; copy the file there, and give its path from there", text)
		return nil
	}
	file, err := eds.Read(cfg.Files, name, cfg.Address)
	if err != nil {
		n.Errorf("%v", err)
	}
	return file
}
