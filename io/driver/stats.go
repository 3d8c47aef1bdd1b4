package driver

import (
	"math"
	"time"

	"takt/io/wire"
	"takt/scan"
)

var counterTags = []struct {
	name    string
	counter wire.Counter
	help    string
}{
	{"requests", wire.Requests, "Requests sent"},
	{"timeouts", wire.Timeouts, "Requests that got no reply"},
	{"checksum_errors", wire.ChecksumErrors, "Frames that arrived damaged"},
	{"noise", wire.Noise, "Bytes or frames that belonged to no request"},
	{"refusals", wire.Refusals, "Requests that a device refused"},
	{"writes", wire.Writes, "Outputs, settings and commands sent"},
	{"load", wire.BusyTime, "Share of the last second in which the line carried data"},
}

// DeviceCounters returns the prefix of a device's counter tags.
func DeviceCounters(device string) string { return "sys.devices." + device }

// BusCounters returns the prefix of a bus's counter tags.
func BusCounters(bus string) string { return "sys.buses." + bus }

// CounterTags returns the tags under such a prefix.
func CounterTags(prefix string) []scan.Tag {
	var tags []scan.Tag
	for _, c := range counterTags {
		t := scan.Tag{Name: prefix + "." + c.name, Type: scan.Int, Help: c.help}
		if c.counter == wire.BusyTime {
			t.Type, t.Unit = scan.Real, "%"
		}
		tags = append(tags, t)
	}
	return tags
}

// A gauge copies a counter into the image, once a second.
type gauge struct {
	id       scan.ID
	counters *wire.Counters
	counter  wire.Counter
	count    int64
	shown    bool
}

func newGauges(layout *scan.Layout, prefix string, counters *wire.Counters) (gauges []*gauge) {
	for _, c := range counterTags {
		gauges = append(gauges, &gauge{id: mustFind(layout, prefix+"."+c.name), counters: counters, counter: c.counter})
	}
	return gauges
}

// Count keeps the CounterTags under a prefix current. After Start, use Rewire.
func (h *Hub) Count(prefix string, counters *wire.Counters) {
	wiring := h.wiring.Load()
	wiring.gauges = append(wiring.gauges, newGauges(wiring.layout, prefix, counters)...)
}

func (h *Hub) collectCounts(now time.Time, gauges []*gauge, updates []scan.Update) []scan.Update {
	elapsed := now.Sub(h.countedAt)
	if elapsed < time.Second {
		return updates
	}
	h.countedAt = now
	for _, g := range gauges {
		count := g.counters.Get(g.counter)
		value := float64(count)
		if g.counter == wire.BusyTime {
			value = min(math.Round(float64(count-g.count)/float64(elapsed)*1000)/10, 100)
		} else if count == g.count && g.shown {
			continue
		}
		g.count, g.shown = count, true
		updates = append(updates, scan.Update{Tag: g.id, Sample: scan.Sample{Value: scan.Number(value), Quality: scan.Good}})
	}
	return updates
}
