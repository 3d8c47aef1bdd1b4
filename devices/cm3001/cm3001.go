package cm3001

import (
	"takt/devices/model"
	"takt/io/driver"
	"takt/io/serial"
)

// Model is the CM 3001. The manual gives no factory address, so a project must name one.
var Model = &model.Model{
	Name: "cm3001", Aliases: []string{"cm3101"}, Title: "ERMA CM 3001 and CM 3101 counter",
	Protocols: []model.Protocol{{Name: "iso1745", HighAddress: maxAddress, NeedsEightBits: true}},
	Format:    serial.Format8N1, Bauds: bauds, Page: page,
	Tools: tools,
	New:   configure,
}

func configure(cfg model.Config) model.Device {
	device := model.Device{
		Connect:  func(port model.Port) driver.Device { return newCounter(port.Station, cfg.Address) },
		Simulate: func() model.Simulator { return newSimulator(cfg) },
		// SOH and STX. A lone ACK or NAK is too short to be taken for a frame.
		FirstBytes: model.FirstBytes{Requests: "\x01", Replies: "\x02"},
	}
	for _, r := range table {
		device.Points = append(device.Points, r.Point)
	}
	return device
}
