package driver

import (
	"fmt"
	"time"

	"takt/scan"
)

// An EEPROM cell is good for 100,000 writes or more. Ten an hour use that up in about a year,
// and the allowance lets commissioning and recipe changes pass.
const (
	wearInterval  = 6 * time.Minute
	wearAllowance = 100
)

// wear is a leaky bucket of a point's writes.
type wear struct {
	emptyAt time.Time
	total   int64
	alarm
}

func (w *wear) level() int { return int(max(time.Until(w.emptyAt), 0) / wearInterval) }

// A Wearer is a Device with commands that write to its EEPROM only when it is set up so.
type Wearer interface {
	Wears(point int) bool
}

func (u *unit) wears(g *goal) bool {
	if wearer, ok := u.Device.(Wearer); ok && g.Kind == scan.CommandTag && wearer.Wears(g.index) {
		return true
	}
	return g.Wears || g.Kind == scan.SettingTag && !g.Volatile
}

func (u *unit) noteWear(g *goal) {
	if !u.wears(g) {
		return
	}
	w := &g.wear
	w.emptyAt, w.total = time.Now().Add(max(time.Until(w.emptyAt), 0)+wearInterval), w.total+1
	if w.level() >= wearAllowance {
		w.emptyAt = time.Now().Add(wearAllowance * wearInterval)
		if w.message == "" {
			w.set(&u.voice, u.tagName(g.index), "wear", wearMessage(g.Kind, w.total))
		}
	}
}

func wearMessage(kind scan.Kind, times int64) string {
	if kind == scan.CommandTag {
		return fmt.Sprintf("sent %d times, at a rate that will wear out the device's memory; call it less often", times)
	}
	return fmt.Sprintf("written %d times, at a rate that will wear out the device's memory; assign it a value that changes less often", times)
}

// checkWear clears the alarm after an hour of calm.
func (u *unit) checkWear(g *goal) {
	if w := &g.wear; w.message != "" && w.level() < wearAllowance-10 {
		w.set(&u.voice, u.tagName(g.index), "wear", "")
	}
}
