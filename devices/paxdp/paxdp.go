package paxdp

import (
	"strings"

	"takt/devices/model"
	"takt/io/driver"
)

var protocolRLC = model.Protocol{Name: "rlc", HighAddress: 99}

// Model is the PAXDP.
var Model = &model.Model{
	Name: "paxdp", Title: "Red Lion PAXDP dual process meter",
	Protocols: []model.Protocol{model.ASCII, model.RTU, protocolRLC, model.TCP},
	Address:   247, Bauds: bauds, Page: page,
	Tools: tools,
	New:   configure,
	Check: check,
}

func configure(cfg model.Config) model.Device {
	device := model.Device{Absent: map[string]string{}, Simulate: func() model.Simulator { return newSimulator(cfg) }}
	if cfg.Protocol == protocolRLC {
		device.FirstBytes = firstBytesOfRLC(cfg.Address)
	}
	var rows []*row
	for _, r := range table {
		switch {
		case cfg.Protocol == protocolRLC && r.rlc.ID == 0:
			device.Absent[r.Name] = "RLC does not reach it; use modbus-rtu or modbus-ascii"
		case cfg.Protocol == model.TCP && strings.HasPrefix(r.Origin, "FC08"):
			device.Absent[r.Name] = "Modbus TCP does not reach it"
		default:
			rows, device.Points = append(rows, r), append(device.Points, r.Point)
		}
	}
	device.Connect = func(port model.Port) driver.Device {
		if cfg.Protocol == protocolRLC {
			return newRLCDriver(rows, port.Station, cfg.Address)
		}
		return newModbusDriver(rows, cfg.Modbus(port))
	}
	return device
}
