package peer

import (
	"encoding/json"
	"maps"
	"math"
	"slices"

	"takt/scan"
)

// A Part places one message of an image that is too large for the broker. All parts have the image's Seq,
// and none is Whole, so a release that does not know parts never takes one for the whole.
type Part struct {
	Number  int  `json:"number"` // from 1
	Of      int  `json:"of"`
	OfWhole bool `json:"of_whole"`
}

// Encode returns the image as one message or, if that would have more bytes than there is room for, as several.
// A tag that is too large for any message is given as bad.
func (m Image) Encode(room int) (payloads [][]byte) {
	if data := toJSON(m); len(data) <= room {
		return [][]byte{data}
	}
	part := m
	part.Whole, part.Tags, part.Part = false, nil, &Part{Number: math.MaxInt32, Of: math.MaxInt32}
	groups := divide(m.Tags, room-len(toJSON(part)))
	for i, tags := range groups {
		part.Tags, part.Part = tags, &Part{i + 1, len(groups), m.Whole}
		payloads = append(payloads, toJSON(part))
	}
	return payloads
}

func divide(tags map[string]Cell, room int) []map[string]Cell {
	groups, used := []map[string]Cell{{}}, 0
	for _, name := range slices.Sorted(maps.Keys(tags)) {
		cell := tags[name]
		size := len(toJSON(map[string]Cell{name: cell}))
		if size > room {
			cell = Cell{Quality: scan.Bad.String()}
			size = len(toJSON(map[string]Cell{name: cell}))
		}
		if used += size; used > room {
			groups, used = append(groups, map[string]Cell{}), size
		}
		groups[len(groups)-1][name] = cell
	}
	return groups
}

func toJSON(v any) []byte {
	data, _ := json.Marshal(v) // plain data
	return data
}

// A joiner puts parts together again, so that all tags still come from one cycle.
type joiner struct{ begun *Image }

// join returns an image once it is complete. One that has lost a part never is.
func (j *joiner) join(next Image) (_ Image, isComplete bool) {
	begun := j.begun
	switch j.begun = nil; {
	case next.Part == nil:
		return next, true
	case next.Part.Number == 1:
	case begun == nil || begun.Tags == nil || next.Seq != begun.Seq || next.Part.Number != begun.Part.Number+1:
		return next, false
	default:
		maps.Copy(begun.Tags, next.Tags)
		next.Tags = begun.Tags
	}
	if next.Part.Number < next.Part.Of {
		j.begun = &next
		return next, false
	}
	next.Whole, next.Part = next.Part.OfWhole, nil
	return next, true
}
