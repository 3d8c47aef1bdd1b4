package anymodbus

import (
	"fmt"
	"math/bits"
	"slices"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/io/driver"
	"takt/io/modbus"
	"takt/scan"
)

type tag struct {
	driver.Point
	field   Field
	fixed   scan.Value // what a command without an argument sends
	invalid []uint64   // the raw patterns that mean no value
}

func (t tag) isRead() bool { return t.Kind != scan.CommandTag && !t.WriteOnly }
func (t tag) drives() bool { return t.Kind == scan.OutputTag || t.Kind == scan.SettingTag }

var tagKeys = slices.Concat(FieldKeys, model.PointKeys, []string{"write_only"})

// readTags reads the entries under tags, and reports whether all of them gave tags.
func (s *spec) readTags(section conf.Node, order string) (whole bool) {
	driven, sound := drivers{}, 0
	for _, n := range model.Declared(section) {
		keys := n.Fields().Allow(tagKeys...)
		first, ok := s.readTag(keys, order)
		count, counted := model.ReadCount(keys, len(s.tags))
		if !ok || !counted {
			continue
		}
		if last := first.field.Element(max(count-1, 0)); last.End() > 1<<16 {
			keys.Get("count").Errorf("%d elements from %s reach past the last address, 65535; lower count", count, first.Origin)
			continue
		}
		tags := first.elements(count)
		driven.claim(n, tags)
		s.tags, sound = append(s.tags, tags...), sound+1
	}
	return sound == len(section.Entries())
}

func (s *spec) readTag(keys conf.Fields, order string) (t tag, ok bool) {
	if t.field, ok = ReadField(keys, order); !ok {
		return t, false
	}
	f := &t.field
	if t.Type = f.Type; f.Number.Bits > 0 {
		t.Min, t.Max = f.Number.Range()
	}
	t.fixed, t.WriteOnly = model.ReadPoint(&t.Point, keys), keys.Get("write_only").Bool()
	f.Number.Saturates, f.Inverted = t.Kind == scan.OutputTag, model.ReadInvert(&t.Point, keys)
	t.invalid, t.Origin = model.ReadInvalid(&t.Point, f.Number, keys), f.Origin()
	t.Extent = f.extent()
	t.Coding = fmt.Sprint(f.Count, f.Number, f.Order, t.fixed, t.invalid, t.WriteOnly)
	switch {
	case t.Kind != scan.InputTag && (f.Table == modbus.DiscreteInputs || f.Table == modbus.InputRegisters):
		keys.Get("kind").Errorf("only a coil or a holding register can be written")
	case t.WriteOnly && (t.Kind != scan.OutputTag || f.Mask != 0):
		keys.Get("write_only").Errorf("write_only is for an output that takes a whole coil or whole registers")
	case f.Count > s.most:
		keys.Errorf("%s takes %d registers, and max_registers is %d", keys.Key, f.Count, s.most)
	}
	return t, true
}

// elements returns the array that begins with t, or just t for a count of 0.
func (t tag) elements(count int) []tag {
	tags := slices.Repeat([]tag{t}, max(count, 1))
	for i := range count {
		e := &tags[i]
		e.field = t.field.Element(i)
		e.Name, e.Origin = scan.Element(t.Name, i+1), e.field.Origin()
		e.Extent = e.field.extent()
	}
	return tags
}

// Element returns the field that lies so many places further. Bits go on in the next register.
func (f Field) Element(places int) Field {
	if f.Mask == 0 {
		f.Start += places * f.Count
		return f
	}
	bit := bits.TrailingZeros16(f.Mask) + places
	f.Start, f.Mask = f.Start+bit/16, 1<<(bit%16)
	return f
}

// drivers are the outputs and settings at each address.
type drivers map[address][]*tag

// claim notes the addresses of an entry's tags, up to the first that another tag drives already.
func (d drivers) claim(n conf.Node, tags []tag) {
	for i := range tags {
		t := &tags[i]
		for at := t.field.Start; at < t.field.End() && t.drives(); at++ {
			a := address{t.field.Table, at}
			for _, other := range d[a] {
				if t.field.Overlaps(&other.field) {
					n.Errorf("%s and %s would both drive %s", other.Name, t.Name, t.Origin)
					return
				}
			}
			d[a] = append(d[a], t)
		}
	}
}
