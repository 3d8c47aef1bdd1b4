package anycanopen

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/io/canopen"
	"takt/io/canopen/eds"
	"takt/io/codec"
	"takt/io/driver"
	"takt/scan"
)

var tagKeys = slices.Concat([]string{"object", "bit", "scale", "offset"}, model.PointKeys)

// readRow reads a tag, or one element of an array.
func readRow(keys conf.Fields, at place, file *eds.File) canopen.Row {
	e := at.Entry
	r := canopen.NewRow(keys.Key, scan.InputTag, e.Object, e.FullName())
	readForm(&r, keys, at.bit)
	if r.Extent = (driver.Extent{Space: fmt.Sprint(e.Address), Bits: 64}); r.Mask != 0 {
		r.Extent.First, r.Extent.Bits = bits.TrailingZeros64(r.Mask), bits.OnesCount64(r.Mask)
	}
	fixed := model.ReadPoint(&r.Point, keys)
	if r.Inverted = model.ReadInvert(&r.Point, keys); r.Inverted {
		r.Origin += ", inverted"
	}
	checkKind(&r, keys, file)
	var form codec.Number
	if r.Type == scan.Int || r.Type == scan.Real {
		form = r.Number()
	}
	r.Invalid = model.ReadInvalid(&r.Point, form, keys)
	switch {
	case r.Kind == scan.InputTag && e.FitsTPDO, r.Kind == scan.OutputTag && e.FitsRPDO:
		r.Fast = 1 // all alike, so they get their places in the project's order
	case r.Kind == scan.SettingTag:
		r.Pace, r.Initial = driver.Swept, configured(&r, e, keys.Node)
	case fixed.IsSet():
		var err error
		if r.Sends, err = r.Number().Encode(fixed.Float()); err != nil {
			keys.Get("value").Errorf("%v", err)
		}
	}
	return r
}

// readEntry returns nil once it has reported why.
func readEntry(n conf.Node, file *eds.File) *eds.Entry {
	what, ok := n.Text()
	if !ok {
		return nil
	}
	switch e, err := file.Find(what); {
	case err != nil:
		n.Errorf("%v", err)
	case e.Err != nil:
		n.Errorf("%v is described wrongly at %v", e.Address, e.Err)
	case e.Type.Size() == 0 && e.Type != canopen.String:
		n.Errorf("%v has the type %04Xh; a tag can be a boolean, a number or a visible string", e.Address, uint16(e.Type))
	default:
		return e
	}
	return nil
}

// readForm reads how the object's bits become the tag's value.
func readForm(r *canopen.Row, keys conf.Fields, bit int) {
	form, what, unused := r.Object.Type.Number(), r.Type.String(), []string{"bit", "scale", "offset"}
	switch {
	case r.Type == scan.Bool || r.Type == scan.Text:
	case keys.Get("bit").Exists() && !form.Float:
		r.Bit(bit)
		what, unused = "bit", []string{"scale", "offset"}
	default:
		scale := keys.Get("scale").Float(1)
		if scale == 0 {
			keys.Get("scale").Errorf("scale cannot be 0")
		}
		r.Scaled(cmp.Or(scale, 1), keys.Get("offset").Float(0))
		what, unused = "float", []string{"bit"}
	}
	for _, key := range unused {
		if n := keys.Get(key); n.Exists() {
			n.Errorf("%s does not apply to %s, which is a %s; leave it out", key, r.Origin, what)
		}
	}
}

func checkKind(r *canopen.Row, keys conf.Fields, file *eds.File) {
	o, kind := r.Object, keys.Get("kind")
	isWritten := r.Kind != scan.InputTag
	switch {
	case isWritten && o.Access == canopen.ReadOnly:
		kind.Errorf("%v (%s) is read-only in %s, so %s can only be an input", o.Address, file.At(o.Address).FullName(), file.Name, r.Name)
	case o.Access == canopen.WriteOnly && (r.Kind == scan.InputTag || r.Kind == scan.SettingTag):
		kind.Errorf("%v is write-only in %s; give %s the kind output or command", o.Address, file.Name, r.Name)
	case isWritten && isTheMasters(o.Address):
		kind.Errorf("%v is part of the link, which the controller sets up itself; see the device's pdo and poll, and the bus's heartbeat", o.Address)
	case o.Type == canopen.String && (r.Kind == scan.OutputTag || r.Kind == scan.CommandTag):
		kind.Errorf("%v is a text, so %s can be an input or a setting", o.Address, r.Name)
	}
}

// isTheMasters reports whether a write to an object would undo the driver's set-up.
func isTheMasters(a canopen.Address) bool {
	switch a.Index {
	case 0x100C, 0x100D, atHeartbeat.Index: // guarding and the heartbeat
		return true
	case 0x1016: // the first heartbeat that it watches
		return a.Sub == 1
	}
	return a.Index == 0x1200 || a.Index >= 0x1400 && a.Index < 0x1C00 // the SDO server and the PDOs
}

// checkSharing keeps two tags from undoing each other's writes. An output is sent with the whole
// of its object, so only other outputs may write the rest of that. The earlier rows are those that write the same object.
func checkSharing(n conf.Node, r *canopen.Row, earlier []canopen.Row) {
	for _, other := range earlier {
		overlap := r.Mask == 0 || other.Mask == 0 || r.Mask == other.Mask
		switch {
		case (r.Kind == scan.OutputTag) != (other.Kind == scan.OutputTag):
			n.Errorf("%s and %s both write %v; if one of them is an output, both must be", other.Name, r.Name, r.Object.Address)
		case overlap && r.Kind != scan.CommandTag && other.Kind != scan.CommandTag:
			n.Errorf("%s and %s would both drive %s", other.Name, r.Name, r.Origin)
		}
	}
}

// configured returns what a DCF wants a setting to be, if anything.
func configured(r *canopen.Row, e *eds.Entry, n conf.Node) scan.Value {
	if e.Configured == nil {
		return scan.Value{}
	}
	v := scan.TextValue(e.Configured.Text)
	if r.Type != scan.Text {
		v = r.Plain(e.Configured.Bits)
	}
	if err := cmp.Or(r.CheckType(v), r.CheckRange(v)); err != nil {
		n.Errorf("the ParameterValue of %v does not fit: %v; mend or remove it", e.Address, err)
	}
	return v
}
