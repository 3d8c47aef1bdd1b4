package sim

import (
	"takt/io/can"
	"takt/runtime/project"
)

func (w *wire) connectNodes() {
	if w.network == nil {
		return
	}
	var nodes []can.Responder
	for _, d := range w.devices {
		nodes = append(nodes, d)
	}
	w.network.SetNodes(nodes...)
}

// HearFrame implements can.Responder. The bench is locked.
func (d *device) HearFrame(f can.Frame) {
	if d.answers() {
		d.Simulator.(can.Responder).HearFrame(f)
	}
}

// Outgoing implements can.Responder. The bench is locked.
func (d *device) Outgoing() []can.Frame {
	if frames := d.Simulator.(can.Responder).Outgoing(); d.answers() {
		return frames
	}
	return nil
}

// DialCAN returns a new port on a simulated bus. At another bit rate than that bus's, it hears nothing.
func (b *Bench) DialCAN(bus *project.Bus) can.Port {
	own := b.wire(bus)
	if own.network == nil || bus.Bitrate != 0 && own.Bitrate != 0 && bus.Bitrate != own.Bitrate {
		return can.NewVirtual(bus.Bitrate, &b.mu).Open()
	}
	return own.network.Open()
}
