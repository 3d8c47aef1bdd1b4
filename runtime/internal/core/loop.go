package core

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"takt/runtime/internal/link"
	"takt/runtime/realtime"
	"takt/runtime/record"
	"takt/scan"
)

// A loop is the scan goroutine's own state.
type loop struct {
	*core
	in       scan.Input
	answered []*request // their callers wait until the mirror shows the result
	holds    holds
}

// scan runs until the core is to end. However that comes, the safe values go out before it returns;
// the error says if they did not arrive.
func (c *core) scan(r Run) (err error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	missing, leave := c.enterRealTime(r.Realtime)
	defer leave()
	c.missing.Store(&missing)
	for _, what := range missing {
		c.events.Event(scan.Event{Kind: scan.Info, Source: "controller", Message: what})
	}
	c.field.Start()
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the scan failed; please report this: %v\n%s", r, debug.Stack())
		}
		err = errors.Join(err, c.halt())
	}()
	(&loop{core: c, holds: holds{tags: r.Holds}}).run(r.Cycles)
	return nil
}

func (c *core) halt() error {
	close(c.ended)
	out := c.engine.Halt()
	err := c.field.Close(out.Writes)
	c.events.add(out.Events...)
	c.archiver.note(out.Changed, c.engine)
	c.archiver.finish()
	for !c.mirror.Publish(c.engine) {
		time.Sleep(time.Millisecond)
	}
	return err
}

func (l *loop) run(cycles uint64) {
	clock := l.Clock
	if clock == nil {
		clock = new(realtime.Clock)
	}
	pacer := scan.NewPacer(clock, l.build.Load().Cycle)
	for n := uint64(0); l.ending.Err() == nil && (cycles == 0 || n < cycles); n++ {
		tick := pacer.Wait()
		began := clock.Now()
		l.cycle(tick.Time)
		l.scanTime.Record(clock.Now() - began)
		l.lateness.Record(tick.Late)
		l.missed.Add(uint64(tick.Missed))
		l.beats.beat()
		l.serveProbes()
	}
}

func (l *loop) cycle(at time.Duration) {
	now := time.Now()
	l.in = scan.Input{Time: at, Clock: now, Updates: l.field.Collect(now, l.in.Updates[:0]), Requests: l.in.Requests[:0]}
	l.in.Ambient = scan.Ambient{Offset: l.build.Load().Offset(now), Alarms: *l.alarmCounts.Load()}
	l.takeBatches()
	taken, reload := l.takeRequests()
	l.keepHolds(taken)
	out := l.engine.Step(&l.in)
	l.rows.add(out.Rows, now)
	replies := out.Replies[len(out.Replies)-len(taken):]
	for i, r := range taken {
		if r.reply, r.cycle = replies[i], l.engine.Cycles(); r.build != nil && r.reply.Err == nil {
			r.rewiring.Commit()
			l.build.Store(r.build)
			l.holds.adopt(r.holds, r.Who, l.engine)
		}
	}
	l.field.EndCycle(out.Writes)
	if slices.ContainsFunc(l.in.Requests, func(r scan.Request) bool { return r.Action == scan.Stop }) {
		l.field.Recall()
	}
	l.events.fromScan(out.Events, now)
	build := l.build.Load()
	if l.recorder != nil {
		l.recorder.Cycle(&l.in, reload, out, l.engine, build)
	}
	for _, t := range l.trends.list() {
		t.sample(at, build, l.engine)
	}
	l.archiver.cycle(l.archiver.moment(now), build, out.Changed, l.engine)
	l.publish()
}

func (l *loop) takeRequests() (taken []*request, reload record.Reload) {
	earlier := len(l.answered)
	for range len(l.requests) {
		r := <-l.requests
		if r.reply.Err = l.admit(r); r.reply.Err != nil {
			l.answered, earlier = slices.Insert(l.answered, earlier, r), earlier+1
			continue
		}
		if r.build != nil {
			reload, l.in.Updates = r.recorded, append(l.in.Updates, r.rewiring.Samples...)
		}
		l.in.Requests, l.answered = append(l.in.Requests, r.Request), append(l.answered, r)
	}
	return l.answered[earlier:], reload
}

// admit refuses what the engine knows nothing of. Such a request is not recorded, so a replay needs no clock and no panel.
func (l *loop) admit(r *request) error {
	if !r.deadline.IsZero() && l.in.Clock.After(r.deadline) {
		return link.ErrLate
	}
	return l.holds.check(r.Request, l.build.Load().Layout)
}

func (l *loop) publish() {
	if !l.mirror.Publish(l.engine) {
		return
	}
	for _, r := range l.answered {
		close(r.done)
	}
	clear(l.answered)
	l.answered = l.answered[:0]
}
