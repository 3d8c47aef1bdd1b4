package sim

import (
	"time"

	"takt/devices/model"
	"takt/io/serial"
	"takt/runtime/project"
)

// drops are the devices on a line, as they come and go.
type drops struct {
	*wire
	bench *Bench
	baud  func() int // of the master
}

// Hear implements serial.Responder.
func (l drops) Hear(data []byte) (replies []byte, delay time.Duration) {
	l.bench.mu.Lock()
	defer l.bench.mu.Unlock()
	for _, d := range l.devices {
		if !d.answers() || !l.tune(d) {
			continue
		}
		if reply, after := d.Simulator.(serial.Responder).Hear(data); reply != nil {
			replies, delay = append(replies, reply...), after
		}
	}
	return replies, delay
}

// tune reports whether a device may understand the master. One with a rate of its own decides by itself.
func (l drops) tune(d *device) bool {
	tuner, hasOwnRate := d.Simulator.(model.Tuner)
	switch {
	case l.Kind != project.SerialBus: // a serial server sets the rate
	case hasOwnRate:
		tuner.Tune(l.baud())
	default:
		return l.baud() == l.Serial.Baud
	}
	return true
}

// echo plays an adapter that hears itself.
type echo struct{}

func (echo) Hear(data []byte) ([]byte, time.Duration) {
	if len(data) == 0 {
		return nil, 0
	}
	return data, 0
}

// ServeLine plays a bus's devices on a port, until that is closed. The bus gives the master's baud rate.
func (b *Bench) ServeLine(bus *project.Bus, port serial.Port) {
	b.serveLine(bus, port, func() int { return bus.Serial.Baud })
}

func (b *Bench) serveLine(bus *project.Bus, port serial.Port, baud func() int) {
	var responders []serial.Responder
	w := b.wire(bus)
	if w.Serial.Echo {
		responders = append(responders, echo{})
	}
	_ = serial.Serve(port, w.Serial, append(responders, drops{w, b, baud})...) // it always ends with the port's error
}

// DialLine returns the master's end of a new line to a bus's devices, paced at its baud rate.
func (b *Bench) DialLine(bus *project.Bus) serial.Port {
	master, devices := serial.Pipe(bus.Serial)
	go b.ServeLine(bus, devices)
	return master
}
