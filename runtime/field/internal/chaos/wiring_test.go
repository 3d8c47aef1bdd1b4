package chaos

import (
	"maps"
	"slices"
	"strings"
	"time"
)

// A wiring is one version of a scenario's project. The zero value has all devices and all tags.
type wiring struct {
	without       map[any]bool     // devices and points
	slower        map[*device]bool // their poll is another
	longerTimeout time.Duration    // by which the bus differs
}

func (w wiring) has(p *point) bool { return !w.without[p] && !w.without[p.device] }

func (w wiring) devices(b *bus) []*device {
	return slices.DeleteFunc(slices.Clone(b.devices), func(d *device) bool { return w.without[d] })
}

func (w wiring) keys(d *device) []string {
	keys := slices.Clone(d.keys)
	if w.slower[d] {
		keys[slices.IndexFunc(keys, func(key string) bool { return strings.HasPrefix(key, "poll:") })] = "poll: 300ms"
	}
	return keys
}

func (w wiring) tags(d *device) []string {
	return slices.DeleteFunc(slices.Clone(d.tags), func(line string) bool {
		return slices.ContainsFunc(d.points, func(p *point) bool { return w.without[p] && strings.HasPrefix(line, p.name+":") })
	})
}

// edit returns the wiring with one to three changes. The first device stays, and so does the first tag of each.
func (w wiring) edit(d dice, b *bus) wiring {
	next := wiring{map[any]bool{}, map[*device]bool{}, w.longerTimeout}
	maps.Copy(next.without, w.without)
	maps.Copy(next.slower, w.slower)
	for range pick(d, 1, 1, 2, 3) {
		switch dev, n := pick(d, b.devices...), d.IntN(20); {
		case n == 0:
			next.longerTimeout = ms - next.longerTimeout
		case n == 1:
			next.slower[dev] = !next.slower[dev]
		case n < 12 && len(dev.tags) > 1:
			p := pick(d, dev.points[1:]...)
			next.without[p] = !next.without[p] && !p.foreign
		default:
			dev = pick(d, b.devices[1:]...)
			next.without[dev] = !next.without[dev]
		}
	}
	return next
}
