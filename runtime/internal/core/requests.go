package core

import (
	"context"
	"fmt"
	"sync"
	"time"

	"takt/runtime/field"
	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/runtime/record"
	"takt/scan"
)

type request struct {
	scan.Request
	deadline time.Time
	holds    []string       // of a reload
	build    *project.Build // that a reload brings
	recorded record.Reload
	rewiring *field.Rewiring
	reply    scan.Reply
	cycle    uint64
	done     chan struct{}
}

func (c *core) resolve(r Request) (scan.Request, error) {
	id, exists := c.build.Load().Layout.Find(r.Tag)
	if r.Tag != "" && !exists {
		return scan.Request{}, fmt.Errorf("a reload has just removed %s", r.Tag)
	}
	return scan.Request{Action: r.Action, Tag: id, Value: r.Value, Program: r.Program, Who: r.Who}, nil
}

func (c *core) request(r Request) (Reply, error) {
	resolved, err := c.resolve(r)
	if err != nil {
		return Reply{}, err
	}
	reply := c.submit(&request{Request: resolved, deadline: r.Deadline})
	return Reply{reply.Seq, c.build.Load().Layout.Name(reply.Outputs)}, reply.Err
}

// submit passes a request to the next cycle. Once queued it will be carried out.
func (c *core) submit(r *request) scan.Reply {
	r.done = make(chan struct{})
	select {
	case c.requests <- r:
		return c.await(r)
	case <-c.ended:
		return scan.Reply{Err: link.ErrEnded}
	}
}

func (c *core) await(r *request) scan.Reply {
	select {
	case <-r.done:
		return r.reply
	case <-c.ended:
		return scan.Reply{Err: link.ErrEnded}
	}
}

// outcomes remembers how the latest writes ended. A driver may be done with one
// before the operator who caused it has learned its number.
type outcomes struct {
	mu     sync.Mutex
	recent [4096]struct {
		seq uint64
		err error
	}
}

// Done implements driver.Observer.
func (o *outcomes) Done(seq uint64, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	slot := &o.recent[seq%uint64(len(o.recent))]
	if seq > slot.seq {
		slot.seq, slot.err = seq, err
	}
}

func (o *outcomes) await(ctx context.Context, seq uint64) error {
	for {
		o.mu.Lock()
		outcome := o.recent[seq%uint64(len(o.recent))]
		o.mu.Unlock()
		if outcome.seq == seq {
			return outcome.err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(2 * time.Millisecond):
		}
	}
}
