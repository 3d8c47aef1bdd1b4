package modeltest

import (
	"time"

	"takt/devices/model"
	"takt/io/modbus"
)

// Meddle returns a Modbus model whose simulator hears each request through a function, which may
// refuse it, hold it back or pass it on. The rig's lock is held meanwhile.
func Meddle(m *model.Model, handle func(r *modbus.Request, device modbus.Slave) error) *model.Model {
	meddled := *m
	meddled.New = func(cfg model.Config) model.Device {
		device := m.New(cfg)
		simulate := device.Simulate
		device.Simulate = func() model.Simulator { return &meddler{Simulator: simulate(), cfg: cfg, handle: handle} }
		return device
	}
	return &meddled
}

type meddler struct {
	model.Simulator
	cfg      model.Config
	handle   func(*modbus.Request, modbus.Slave) error
	listener modbus.Listener
}

func (m *meddler) Hear(data []byte) ([]byte, time.Duration) {
	return m.listener.Hear(data, m.cfg.Framing(), byte(m.cfg.Address), m), modbus.ReplyDelay(m.cfg.Framing(), m.cfg.Line)
}

func (m *meddler) Handle(r *modbus.Request) error { return m.handle(r, m.Simulator.(modbus.Slave)) }
