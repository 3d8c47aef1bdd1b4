package ca2150e

import (
	"takt/devices/model"
	"takt/io/driver"
	"takt/io/serial"
)

// protocolRTU has only the addresses that fit the meter's two digits.
var protocolRTU = model.Protocol{Name: model.RTU.Name, LowAddress: 1, HighAddress: 99, NeedsEightBits: true}

// Model is the CA2150-E.
var Model = &model.Model{
	Name: "ca2150e", Title: "Enerdis CA2150-E panel meter",
	Protocols: []model.Protocol{protocolRTU, model.TCP},
	Address:   1, Format: serial.Format8N1, Bauds: bauds, Page: page,
	Tools: tools,
	New:   configure,
	Check: check,
}

func configure(cfg model.Config) model.Device {
	device := model.Device{
		Connect:  func(port model.Port) driver.Device { return newMeter(cfg.Modbus(port)) },
		Simulate: func() model.Simulator { return newSimulator(cfg) },
	}
	for _, r := range table {
		device.Points = append(device.Points, r.Point)
	}
	return device
}
