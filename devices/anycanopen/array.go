package anycanopen

import (
	"math"
	"strings"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/io/canopen"
	"takt/io/canopen/eds"
	"takt/scan"
)

// A table gathers a device's rows.
type table struct {
	file    *eds.File
	rows    []canopen.Row
	writers map[canopen.Address][]canopen.Row
}

// A place is an object, and the bit of it that a tag with the key bit has.
type place struct {
	*eds.Entry
	bit int
}

// add reads an entry under tags. An array ends at the first element that has a problem.
func (t *table) add(n conf.Node) {
	keys := n.Fields().Allow(tagKeys...)
	if group, _, _ := strings.Cut(n.Key, "."); group == "emergency" {
		n.Errorf("emergency is taken by the tags for emergency messages; choose another name")
		return
	}
	at := place{Entry: readEntry(keys.Need("object", `"6000:01"`), t.file)}
	count, ok := model.ReadCount(keys, len(t.rows))
	if at.Entry == nil || !ok {
		return
	}
	problems := n.Problems()
	if form := at.Type.Number(); at.Type != canopen.Boolean && at.Type != canopen.String && !form.Float {
		at.bit = keys.Get("bit").Int(0, 0, form.Bits-1)
	}
	for index := 1; ok; index++ {
		r := readRow(keys, at, t.file)
		if count > 0 {
			r.Name = scan.Element(r.Name, index)
		}
		if r.Kind != scan.InputTag {
			checkSharing(n, &r, t.writers[at.Address])
			t.writers[at.Address] = append(t.writers[at.Address], r)
		}
		if t.rows = append(t.rows, r); index >= count || n.Problems() > problems {
			return
		}
		at, ok = t.next(at, r.Mask != 0, keys.Get("count"), index)
	}
}

// next returns the place of the element after so many: the next bit, or else the next sub-index.
func (t *table) next(at place, isBit bool, count conf.Node, done int) (place, bool) {
	if isBit && at.bit+1 < at.Type.Number().Bits {
		return place{at.Entry, at.bit + 1}, true
	}
	e := t.file.At(canopen.At(at.Index, at.Sub+1))
	switch {
	case e == nil || at.Sub == math.MaxUint8:
		count.Errorf("count can be at most %d here, since %s has no sub-index after %v", done, t.file.Name, at.Address)
	case at.Sub == 0:
		count.Errorf("%v holds the number of entries; begin the array at %v", at.Address, e.Address)
	case e.Err != nil:
		count.Errorf("%v is described wrongly at %v", e.Address, e.Err)
	case e.Type != at.Type:
		count.Errorf("count can be at most %d here, since %v has another type than %v", done, e.Address, at.Address)
	default:
		return place{Entry: e}, true
	}
	return at, false
}
