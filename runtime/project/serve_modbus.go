package project

import (
	"cmp"
	"net"
	"net/netip"
	"slices"
	"strconv"

	"takt/devices/anymodbus"
	"takt/internal/conf"
	"takt/io/modbus"
	"takt/scan"
)

// A ModbusServer is the project's tags as a Modbus device.
type ModbusServer struct {
	Listen string
	Allow  []netip.Prefix // nil allows all
	Map    []Mapping      // by table and address

	ZeroGaps bool // an address that is not in the map reads as 0
}

// A Mapping is one tag's place.
type Mapping struct {
	anymodbus.Field
	Tag         *scan.Tag
	Write, Hold bool
	line        conf.Node
}

func readModbusServer(n conf.Node, known catalogue) *ModbusServer {
	keys := n.Fields().Allow("listen", "allow", "order", "gaps", "map")
	s := &ModbusServer{Listen: cmp.Or(keys.Get("listen").String(), "127.0.0.1:1502")}
	_, port, _ := net.SplitHostPort(s.Listen)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		keys.Get("listen").Errorf(`listen takes an address and a port, as in "0.0.0.0:502", not %q`, s.Listen)
	}
	s.readAllow(keys.Get("allow"))
	s.ZeroGaps = keys.Get("gaps").Choice("refuse", "refuse", "zero") == "zero"
	order := keys.Get("order").Choice(anymodbus.Orders[0], anymodbus.Orders...)
	for _, item := range keys.Need("map", "[{tag: mem.parts, input: 0, type: int32}]").Items() {
		s.Map = append(s.Map, readMappings(item, order, known)...)
	}
	slices.SortStableFunc(s.Map, func(a, b Mapping) int {
		return cmp.Or(cmp.Compare(a.Table, b.Table), cmp.Compare(a.Start, b.Start), cmp.Compare(a.Mask, b.Mask))
	})
	s.checkOverlaps()
	return s
}

func (s *ModbusServer) readAllow(list conf.Node) {
	if list.Exists() {
		s.Allow = []netip.Prefix{}
	}
	for _, item := range list.Items() {
		text, ok := item.Text()
		if one, err := netip.ParseAddr(text); err == nil {
			s.Allow = append(s.Allow, netip.PrefixFrom(one.Unmap(), one.Unmap().BitLen()))
		} else if network, err := netip.ParsePrefix(text); err == nil {
			s.Allow = append(s.Allow, network)
		} else if ok {
			item.Errorf("allow takes addresses and networks, such as 192.0.2.7 and 192.0.2.0/24, not %q", text)
		}
	}
}

// Allows reports whether a client may connect.
func (s *ModbusServer) Allows(client netip.Addr) bool {
	return s.Allow == nil || slices.ContainsFunc(s.Allow, func(network netip.Prefix) bool { return network.Contains(client) })
}

// readMappings gives an array, or one field of each record in an array, places that follow each other.
func readMappings(n conf.Node, order string, known catalogue) (all []Mapping) {
	problems := n.Problems()
	keys := n.Fields().Allow(slices.Concat([]string{"tag", "write", "hold"}, anymodbus.FieldKeys)...)
	name, named := keys.Need("tag", "mem.parts").Text()
	if !named {
		return nil
	}
	keys.Key = name
	tags := known.findAlike(n, name)
	field, placed := anymodbus.ReadField(keys, order)
	first := Mapping{Field: field, Write: keys.Get("write").Bool(), Hold: keys.Get("hold").Bool(), line: n}
	for i := 0; i < len(tags) && placed && n.Problems() == problems; i++ {
		m := first
		if m.Tag, m.Field = tags[i], first.Element(i); m.End() > 1<<16 {
			n.Errorf("%s would lie past the last address, 65535; begin lower", m.Tag.Label())
		}
		m.checkType(keys.Get("type").Exists() || keys.Get("scale").Exists())
		m.checkAccess()
		all = append(all, m)
	}
	if n.Problems() > problems {
		return nil
	}
	return all
}

func (m *Mapping) checkType(stated bool) {
	t, isNumber := m.Tag, m.Number.Bits > 0
	switch {
	case t.Type == scan.Text && m.Type != scan.Text:
		m.line.Errorf("%s is a text, so it takes registers with type: text and a length", t.Label())
	case t.Type != scan.Text && t.Type != scan.Enum && m.Type == scan.Text:
		m.line.Errorf("%s is no text; choose another type", t.Label())
	case t.Type != scan.Bool && t.Type != scan.Void && m.Type == scan.Bool:
		m.line.Errorf("%s does not fit one bit; give it a register", t.Label())
	case t.Type == scan.Real && isNumber && !stated:
		m.line.Errorf("%s would be rounded to a whole number; give it type: float32, or a whole type with a scale", t.Label())
	}
}

func (m *Mapping) checkAccess() {
	switch err := checkOperable(m.Tag); {
	case !m.Write && m.Tag.Kind == scan.CommandTag:
		m.line.Errorf("%s is a command, so it needs write: true", m.Tag.Label())
	case !m.Write:
	case m.Table != modbus.Coils && m.Table != modbus.HoldingRegisters:
		m.line.Errorf("only a coil or a holding register can be written")
	case err != nil:
		m.line.Errorf("%v", err)
	}
}

// checkOverlaps compares each with the few before it that can share its addresses.
func (s *ModbusServer) checkOverlaps() {
	for i, m := range s.Map {
		for j := i - 1; j >= max(i-16, 0); j-- {
			switch other := &s.Map[j]; {
			case m.Overlaps(&other.Field):
				m.line.Errorf("%s at %s overlaps %s, which takes %d from %s (line %d)", m.Tag.Label(), m.Origin(), other.Tag.Label(), other.Count, other.Origin(), other.line.Line)
			case m.Span == other.Span && m.Write != other.Write:
				m.line.Errorf("%s and %s share a register, which is written whole; give write: true to both or neither", m.Tag.Label(), other.Tag.Label())
			}
		}
	}
}
