package project

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"takt/devices"
	"takt/devices/model"
	"takt/internal/conf"
	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/io/canopen"
	"takt/programs"
	"takt/scan"
)

// A Device is one instrument in a project.
type Device struct {
	model.Device
	Name     string
	Line     int
	Model    *model.Model
	Bus      *Bus
	Protocol model.Protocol
	Address  int
	Optional bool
	Poll     time.Duration
	Stale    time.Duration
	Tags     []scan.Tag // its points, with their full names and what the project says of them

	ownKeys     string // the model's own keys and the files that they name, to notice a change
	addressLine int
	kept        []model.Kept // what settings lists
}

var (
	deviceKeys     = []string{"model", "bus", "optional", "on_loss", "stale_after"}
	instrumentKeys = []string{"address", "protocol", "settings", "safe", "poll", "unit", "units"}
)

func (p *Project) readDevices(section conf.Node) {
	tags, profiles := 0, profileReader{p.files, map[string]*conf.Included{}}
	for _, n := range section.Entries() {
		if len(p.Devices) == maxDevices {
			n.Errorf("a project has at most %d devices", maxDevices)
			return
		}
		if n.Key == "mem" || n.Key == "sys" || n.Key == "scan" || programs.IsBuiltin(n.Key) {
			n.Errorf("%q already means something in Lua; choose another name for the device", n.Key)
		} else if d := p.readDevice(n, profiles); d != nil {
			if tags += len(d.Tags); tags > maxTags {
				n.Errorf("with %s the project has more than %d tags, which is the limit", n.Key, maxTags)
				p.incomplete = true
				return
			}
			p.Devices = append(p.Devices, d)
			continue
		}
		p.incomplete = true
	}
}

func (p *Project) readDevice(n conf.Node, profiles profileReader) *Device {
	d, keys := &Device{Name: n.Key, Line: n.Line}, n.Fields()
	name, named := keys.Need("model", "paxdp").Text()
	if d.Model = devices.Find(name); d.Model == nil {
		if named {
			keys.Get("model").Errorf("unknown model %q%s", name, diag.SuggestOrList(name, devices.Names()))
		}
		return nil
	}
	own := d.Model.Keys
	if d.Model.Protocols[0] == model.CANopen {
		own = append(slices.Clone(own), "pdo")
	}
	allowed := slices.Concat(deviceKeys, own)
	if d.Model.HasAddress() {
		allowed = append(allowed, instrumentKeys...)
	}
	given := keys.Allow(allowed...)
	profile, ok := profiles.read(given.Get("profile"), d.Model, allowed)
	if !ok {
		return nil
	}
	if keys = withProfile(given, profile); !n.CheckName() || !p.place(d, keys) {
		return nil
	}
	d.Optional = keys.Get("optional").Bool()
	d.Poll = keys.Get("poll").Duration(0, 100*time.Microsecond, time.Hour)
	if d.Stale = keys.Get("stale_after").Duration(0, time.Millisecond, 24*time.Hour); d.Stale != 0 && d.Stale <= d.Poll {
		keys.Get("stale_after").Errorf("stale_after must be longer than poll, or every value would go stale between two reads")
	}
	for _, key := range own {
		if key != "profile" { // what it says counts, and is among the keys
			d.ownKeys += key + keys.Get(key).Fingerprint()
		}
	}
	used, problems := textfile.Folder{}, n.Problems()
	d.Device = d.Model.New(model.Config{
		Name: d.Name, Protocol: d.Protocol, Address: d.Address, Line: d.Bus.Serial, Bitrate: d.Bus.Bitrate, Poll: d.Poll, Keys: keys, Files: used.Recording(p.files),
		PDO: canopen.Mode(slices.Index(canopen.Modes, keys.Get("pdo").Choice("event", canopen.Modes...))),
	})
	d.ownKeys += fmt.Sprint(sha256.Sum256(fmt.Append(nil, used)))
	if n.Problems() > problems { // tags are missing, and every use of one would be another error
		return nil
	}
	d.readTags(keys)
	d.readValues(given, profile)
	return d
}

// place finds the device's bus, protocol and address.
func (p *Project) place(d *Device, keys conf.Fields) bool {
	name, named := keys.Need("bus", "line").Text()
	if d.Bus = p.Bus(name); d.Bus == nil && named {
		var names []string
		for _, b := range p.Buses {
			names = append(names, b.Name)
		}
		keys.Get("bus").Errorf("there is no bus %q under buses%s", name, diag.SuggestOrList(name, names))
	}
	if d.Bus == nil || d.Bus.Kind == "" || !d.chooseProtocol(keys) {
		return false
	}
	if d.Bus.Medium = d.Protocol.Medium; !d.Model.HasAddress() {
		return true
	}
	address := keys.Get("address")
	if d.Model.Address < d.Protocol.LowAddress || d.Model.Address > d.Protocol.HighAddress || d.Model.Address == 0 {
		address = keys.Need("address", "1")
	}
	d.Address, d.addressLine = address.Int(d.Model.Address, d.Protocol.LowAddress, d.Protocol.HighAddress), address.Line
	if s := d.Bus.CANopen; s.Heartbeat > 0 && s.Master == d.Address {
		address.Errorf("the master's heartbeat has the number %d; give the bus another node", d.Address)
	}
	for _, other := range p.DevicesOn(d.Bus) {
		if other.Protocol.Medium != d.Protocol.Medium {
			keys.Errorf("%s speaks %s and %s speaks %s, which cannot share a connection", d.Name, d.Protocol.Name, other.Name, other.Protocol.Name)
		} else if other.Protocol == d.Protocol && other.Address == d.Address {
			address.Errorf("%s already has the address %d on the bus %s", other.Name, d.Address, d.Bus.Name)
		}
	}
	return true
}

var media = map[string][]model.Medium{
	SerialBus: {model.Serial}, TCPBus: {model.Serial, model.ModbusTCP}, SocketCANBus: {model.CAN}, SLCANBus: {model.CAN}, MQTTBus: {model.Broker},
}

func (d *Device) chooseProtocol(keys conf.Fields) bool {
	var suitable []string
	for _, protocol := range d.Model.Protocols {
		if slices.Contains(media[d.Bus.Kind], protocol.Medium) {
			suitable = append(suitable, protocol.Name)
		}
	}
	if suitable == nil {
		keys.Get("bus").Errorf("a %s cannot be on the %s bus %s", d.Model.Name, d.Bus.Kind, d.Bus.Name)
		return false
	}
	name := keys.Get("protocol").Choice(suitable[0], suitable...)
	d.Protocol = d.Model.Protocols[slices.IndexFunc(d.Model.Protocols, func(p model.Protocol) bool { return p.Name == name })]
	switch line := d.Bus.Serial; {
	case d.Protocol.NeedsEightBits && line.Format.DataBits != 8:
		keys.Errorf("%s needs 8 data bits, and the bus %s has the format %v", name, d.Bus.Name, line.Format)
	case d.Bus.Kind == SerialBus && d.Model.Format.DataBits != 0 && d.Model.Format != line.Format:
		keys.Errorf("a %s needs the format %v, and the bus %s has %v", d.Model.Name, d.Model.Format, d.Bus.Name, line.Format)
	case d.Bus.Kind == SerialBus && d.Model.Bauds != nil && !slices.Contains(d.Model.Bauds, line.Baud):
		keys.Errorf("a %s cannot run at %d baud; its rates are %v", d.Model.Name, line.Baud, d.Model.Bauds)
	case d.Bus.Bitrate != 0 && d.Model.Bauds != nil && !slices.Contains(d.Model.Bauds, d.Bus.Bitrate):
		keys.Errorf("a %s cannot run at %d bit/s; its rates are %v", d.Model.Name, d.Bus.Bitrate, d.Model.Bauds)
	}
	return true
}

func (d *Device) readTags(keys conf.Fields) {
	units, hold := d.readUnits(keys), keys.Get("on_loss").Choice("fault", "fault", "hold") == "hold"
	d.Tags = make([]scan.Tag, 0, len(d.Points))
	for _, point := range d.Points {
		t := point.Tag
		t.Name, t.Hold, t.Unit = d.Name+"."+t.Name, hold, cmp.Or(t.Unit, units[point.Quantity])
		d.Tags = append(d.Tags, t)
	}
}

// readUnits returns the units of the quantities that only the project knows, such as an input's.
func (d *Device) readUnits(keys conf.Fields) map[string]string {
	units, quantities := map[string]string{}, []string(nil)
	for _, point := range d.Points {
		if point.Quantity != "" && !slices.Contains(quantities, point.Quantity) {
			quantities = append(quantities, point.Quantity)
		}
	}
	for _, key := range []string{"unit", "units"} {
		if keys.Get(key).Exists() && quantities == nil {
			keys.Get(key).Errorf("a %s takes no %s here; each of its tags has its own", d.Model.Name, key)
			return nil
		}
	}
	each, all := keys.Get("units").Fields().Allow(quantities...), keys.Get("unit").String()
	for _, quantity := range quantities {
		units[quantity] = cmp.Or(each.Get(quantity).String(), all)
	}
	return units
}
