package core

import (
	"context"
	"errors"

	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/runtime/record"
)

func (c *core) beginRecording(build *project.Build, r Run) {
	if r.Segment != 0 {
		c.recorder = record.NewRecorder(c.forwarder(r.Segment), build, build.Layout.Resolve(r.Retained))
	}
}

func (c *core) forwarder(segment int64) *record.Writer {
	w := record.NewForwarder(segment, func(piece record.Piece) bool {
		failing, _ := link.Ask[bool](context.Background(), c.shell, piece) // with no shell, the core is ending
		return failing
	})
	if c.isSimulated() {
		w.MarkSimulated()
	}
	return w
}

func (c *core) endRecording() {
	if c.recorder != nil {
		c.recorder.Close()
	}
}

// record begins, resizes or ends the recording while the scan runs.
func (c *core) record(ctx context.Context, segment int64) error {
	var ended *record.Recorder
	err := c.onScan(ctx, func() {
		switch {
		case segment == 0:
			ended, c.recorder = c.recorder, nil
		case c.recorder == nil:
			c.recorder = record.JoinRecorder(c.forwarder(segment), c.engine)
		default:
			c.recorder.Resize(segment)
		}
	})
	if err == nil && ended != nil {
		ended.Close()
	}
	return err
}

func (c *core) flush(ctx context.Context) (last Recorded, err error) {
	var written <-chan struct{}
	if err := c.onScan(ctx, func() {
		if c.recorder != nil {
			written, last = c.recorder.Sync(), Recorded{c.recorder.Run(), c.engine.Cycles()}
		}
	}); err != nil {
		return Recorded{}, err
	} else if written == nil {
		return Recorded{}, errors.New("nothing is recorded")
	}
	select {
	case <-written:
		return last, nil
	case <-ctx.Done():
		return Recorded{}, context.Cause(ctx)
	}
}
