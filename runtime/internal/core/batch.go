package core

import (
	"cmp"

	"takt/runtime/internal/link"
	"takt/scan"
)

type batch struct {
	request
	parts []scan.Request
}

func (c *core) batch(r Batch) error {
	b := &batch{request: request{done: make(chan struct{})}}
	for _, part := range r.Parts {
		resolved, err := c.resolve(part)
		if err != nil {
			return err
		}
		b.parts = append(b.parts, resolved)
	}
	select {
	case c.batches <- b:
		return c.await(&b.request).Err
	case <-c.ended:
		return link.ErrEnded
	}
}

// changesPerCycle bounds the work that other systems can put on the scan. A batch is never split.
const changesPerCycle = 256

// takeBatches puts batches ahead of the cycle's other requests, where what Check says still holds.
func (l *loop) takeBatches() {
	if l.engine.Cycles() == 0 { // the programs have not claimed their outputs yet
		return
	}
	for taken := 0; len(l.batches) > 0 && taken < changesPerCycle; {
		b := <-l.batches
		l.answered, taken = append(l.answered, &b.request), taken+1+len(b.parts)
		b.reply.Err = l.take(b.parts)
	}
}

func (l *loop) take(parts []scan.Request) error {
	for _, part := range parts {
		if err := cmp.Or(l.engine.Check(part), l.holds.check(part, l.build.Load().Layout)); err != nil {
			return err
		}
	}
	// After another batch, the image no longer shows what this one would meet.
	first := len(l.in.Requests) == 0
	for _, part := range parts {
		if !first || !l.engine.Repeats(part) {
			l.in.Requests = append(l.in.Requests, part)
		}
	}
	return nil
}
