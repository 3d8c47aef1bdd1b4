package record

import (
	"math"

	"takt/scan"
)

// A tracker sums up each cycle's output, and knows when each tag last changed. The digest goes by
// names, so it is the same whatever IDs a replay gives the tags. Recordings hold it: never change it.
type tracker struct {
	tags []tracked
}

// All that a change needs is side by side, since the scan wakes with a cold cache.
type tracked struct {
	last        scan.Sample
	hash, since uint64
	kind        scan.Kind
	undigested  bool // the first release had no such tag
}

func mix(h, n uint64) uint64 {
	h = (h ^ n) * 0x9E3779B97F4A7C15
	return h ^ h>>32
}

func mixText(h uint64, text string) uint64 {
	for i := range len(text) {
		h = mix(h, uint64(text[i]))
	}
	return h
}

func mixValue(h uint64, v scan.Value) uint64 {
	return mixText(mix(mix(h, uint64(v.Form())), math.Float64bits(v.Float())), v.Text())
}

func (t *tracker) grow(layout *scan.Layout) {
	for id := len(t.tags); id < layout.Len(); id++ {
		tag := layout.Tag(scan.ID(id))
		t.tags = append(t.tags, tracked{hash: mixText(1, tag.Name), kind: tag.Kind, undigested: tag.IsRunningTag() || tag.IsAmbient()})
	}
}

func (t *tracker) since() []uint64 {
	cycles := make([]uint64, len(t.tags))
	for id := range t.tags {
		cycles[id] = t.tags[id].since
	}
	return cycles
}

func (t *tracker) note(e *scan.Engine, out *scan.Output) uint32 {
	now := e.Cycles()
	t.grow(e.Layout())
	var digest uint64
	for _, id := range out.Changed { // in any order
		if id <= scan.ClockTag || int(id) >= len(t.tags) { // a failed trial's tags are gone again
			continue
		}
		sample, tag := e.Sample(id), &t.tags[id]
		if sample == tag.last {
			continue
		}
		if sample.Value != tag.last.Value || tag.kind == scan.InputTag {
			tag.since = now
		}
		if tag.last = sample; !tag.undigested {
			digest += mix(mixValue(tag.hash, sample.Value), uint64(sample.Quality))
		}
	}
	for _, w := range out.Writes {
		if digest = mixValue(mix(digest, t.tags[w.Tag].hash), w.Value); t.tags[w.Tag].kind == scan.CommandTag {
			t.tags[w.Tag].since = now
		}
	}
	for i := range out.Events {
		digest = t.noteEvent(digest, &out.Events[i], e)
	}
	return uint32(digest)
}

// noteEvent leaves Takt's own wording out of the digest, since a later release may improve it.
func (t *tracker) noteEvent(digest uint64, event *scan.Event, e *scan.Engine) uint64 {
	switch {
	case event.Printed:
		return mixText(digest, event.Message)
	case event.Kind == scan.Forced:
		id, _ := e.Layout().Find(event.Source)
		t.tags[id].since = e.Cycles()
	case event.Kind == scan.Faulted, event.Kind == scan.AlarmRaised, event.Kind == scan.AlarmCleared:
		return digest + mixText(uint64(event.Kind), event.Source)
	}
	return digest
}
