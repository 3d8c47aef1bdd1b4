package controller

import (
	"sync"
	"time"

	"takt/runtime/internal/core"
	"takt/scan"
)

// A Pulse tells whether the scan advances.
type Pulse struct {
	Cycles   uint64        // of all cores so far
	Silence  time.Duration // since the last cycle ended, as far as the shell has heard
	Patience time.Duration // the longest silence of a scan that is slow, but not stuck
}

// pulse is what the shell has heard of it.
type pulse struct {
	mu             sync.Mutex
	from           *session
	earlier, beats uint64 // of the cores before, and of this one
	latest         time.Time
}

func (p *pulse) begin() { p.latest = time.Now() }

// follow turns to a new core.
func (p *pulse) follow(s *session) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.from, p.earlier, p.beats = s, p.earlier+p.beats, 0
}

func (p *pulse) note(from *session, news core.Pulse) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if from == p.from && news.Beats > p.beats {
		p.beats, p.latest = news.Beats, time.Now().Add(-news.Silence)
	}
}

func (p *pulse) read() Pulse {
	p.mu.Lock()
	defer p.mu.Unlock()
	return Pulse{Cycles: p.earlier + p.beats, Silence: time.Since(p.latest)}
}

// Pulse does not wait for the core.
func (c *Controller) Pulse() Pulse {
	// Each program may use up its limit, and a reload's failed trial comes on top.
	build, p := c.Build(), c.pulse.read()
	p.Patience = build.Cycle + time.Duration(len(build.Programs)+1)*build.Limits.Watchdog + time.Second
	return p
}

// Timing returns how late the cycles began, and how long they took.
func (c *Controller) Timing() (lateness, scanTime *scan.Histogram) {
	figures := c.image.measure()
	return figures.Lateness, figures.ScanTime
}
