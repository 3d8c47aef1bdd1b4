package core

import (
	"sync/atomic"
	"time"
)

// beats is the scan's side of the Pulse. It does not depend on the mirror, which a reader can hold back.
type beats struct {
	origin time.Time
	count  atomic.Uint64
	latest atomic.Int64 // since the origin
}

func (b *beats) beat() {
	b.latest.Store(int64(time.Since(b.origin)))
	b.count.Add(1)
}

func (c *core) pulse() Pulse {
	latest := time.Duration(c.beats.latest.Load())
	p := Pulse{Beats: c.beats.count.Load(), Silence: time.Since(c.beats.origin) - latest}
	select {
	case <-c.ended:
	default:
		p.Scanning = c.missing.Load() != nil
	}
	return p
}

// beat tells the shell that the core lives, until the link closes.
func (c *core) beat() {
	call := c.shell.Open(Beat{})
	for ticks := time.Tick(BeatTime); call.Send(c.pulse()) == nil; {
		select {
		case <-ticks:
		case <-c.shell.Closed():
			return
		}
	}
}
