package project

import (
	"net"
	"slices"
	"strings"
	"time"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/io/can"
	"takt/io/canopen"
	"takt/io/mqtt"
	"takt/io/serial"
)

// A Bus is a line or a connection that devices share.
type Bus struct {
	Name   string
	Line   int
	Medium model.Medium // that its devices' protocols need
	BusSettings

	formatLine int
}

// BusSettings are all that a reload cannot change without opening the bus anew.
type BusSettings struct {
	Kind    string // one of busKinds
	Target  string // the port, or the host and port
	Serial  serial.Settings
	Bitrate int // 0 leaves a SocketCAN interface as it is
	CANopen canopen.Settings
	Broker  mqtt.Broker
}

// The kinds of bus, named by the key that gives the target.
const (
	SerialBus    = "serial"
	TCPBus       = "tcp"
	SocketCANBus = "socketcan"
	SLCANBus     = "slcan"
	MQTTBus      = "mqtt"
)

var busKeys = map[string][]string{
	SerialBus:    {"baud", "format", "echo", "rs485", "gap", "timeout"},
	TCPBus:       {"baud", "format", "echo", "gap", "timeout"},
	SocketCANBus: {"bitrate", "heartbeat", "node", "timeout"},
	SLCANBus:     {"bitrate", "baud", "heartbeat", "node", "timeout"},
}

var busKinds = []string{SerialBus, TCPBus, SocketCANBus, SLCANBus, MQTTBus}

func (p *Project) readBuses(section conf.Node) {
	for _, n := range section.Entries() {
		if len(p.Buses) == maxBuses {
			n.Errorf("a project has at most %d buses", maxBuses)
			return
		}
		b, keys := &Bus{Name: n.Key, Line: n.Line}, n.Fields()
		p.Buses = append(p.Buses, b)
		n.CheckName()
		i := slices.IndexFunc(busKinds, func(kind string) bool { return keys.Get(kind).Exists() })
		if i < 0 {
			keys.Allow(append(busKeys[SerialBus], busKinds...)...)
			n.Errorf("the bus %s needs one of the keys %s, as in serial: /dev/ttyUSB0", n.Key, strings.Join(busKinds, ", "))
			continue
		}
		b.Kind, b.Target = busKinds[i], keys.Get(busKinds[i]).String()
		switch allowed := slices.Concat(busKeys[b.Kind], []string{b.Kind}); b.Kind {
		case SerialBus, TCPBus:
			b.readLine(keys.Allow(allowed...))
		case MQTTBus:
			b.Medium, b.Broker = model.Broker, readBroker(allowBroker(keys, allowed...), keys.Get(b.Kind))
			b.Target = b.Broker.Address
		default:
			b.readCAN(keys.Allow(allowed...), p.Cycle)
		}
		if j := slices.IndexFunc(p.Buses, func(o *Bus) bool { return o != b && o.Target == b.Target }); j >= 0 && b.Target != "" {
			n.Errorf("%s is already the bus %s; put all its devices on that one", b.Target, p.Buses[j].Name)
		}
	}
}

func (b *Bus) readLine(keys conf.Fields) {
	s := &b.Serial
	baud := keys.Get("baud")
	if b.Kind == SerialBus {
		baud = keys.Need("baud", "19200")
	} else if host, port, err := net.SplitHostPort(b.Target); b.Target != "" && (err != nil || host == "" || port == "") {
		keys.Get(b.Kind).Errorf(`tcp takes a host and a port, as in "192.0.2.10:502", not %q`, b.Target)
	}
	s.Baud, s.Format = baud.Int(9600, 300, 4_000_000), serial.Format8N1
	b.formatLine = keys.Get("format").Line
	if text, ok := keys.Get("format").Text(); ok {
		if format, err := serial.ParseFormat(text); err != nil {
			keys.Get("format").Errorf("%v", err)
		} else {
			s.Format = format
		}
	}
	s.Echo = keys.Get("echo").Bool()
	s.Gap = keys.Get("gap").Duration(0, 0, 10*time.Second)
	s.Timeout = keys.Get("timeout").Duration(0, time.Millisecond, time.Minute)
	s.RS485 = map[string]serial.Direction{"true": serial.RTSHigh, "rts-high": serial.RTSHigh, "rts-low": serial.RTSLow}[keys.Get("rs485").
		Choice("false", "false", "true", "rts-high", "rts-low")]
}

func (b *Bus) readCAN(keys conf.Fields, cycle time.Duration) {
	bitrate := keys.Get("bitrate")
	if b.Medium = model.CAN; b.Kind == SLCANBus {
		bitrate = keys.Need("bitrate", "125000")
	}
	if b.Bitrate = bitrate.Int(0, 1, 1_000_000); b.Bitrate != 0 && !slices.Contains(can.Bitrates, b.Bitrate) {
		bitrate.Errorf("bitrate is in bit/s, and one of %v", can.Bitrates)
	}
	b.Serial = serial.Settings{Baud: keys.Get("baud").Int(115200, 9600, 4_000_000), Format: serial.Format8N1}
	b.CANopen = canopen.Settings{
		Cycle:     cycle,
		Timeout:   keys.Get("timeout").Duration(0, time.Millisecond, time.Minute),
		Heartbeat: keys.Get("heartbeat").Duration(0, max(cycle, time.Millisecond), 20*time.Second),
		Master:    keys.Get("node").Int(canopen.MaxNode, 1, canopen.MaxNode),
	}
}

// Bus returns a bus by name, or nil.
func (p *Project) Bus(name string) *Bus {
	if i := slices.IndexFunc(p.Buses, func(b *Bus) bool { return b.Name == name }); i >= 0 {
		return p.Buses[i]
	}
	return nil
}

// DevicesOn returns the devices of a bus.
func (p *Project) DevicesOn(b *Bus) []*Device {
	return slices.DeleteFunc(slices.Clone(p.Devices), func(d *Device) bool { return d.Bus != b })
}
