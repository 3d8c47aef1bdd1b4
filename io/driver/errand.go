package driver

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"takt/scan"
)

var (
	errClosing = errors.New("the buses are being closed")
	errFailed  = errors.New("the driver failed; see the alarms")
)

// errand has the worker do something between two polls, and waits for the result.
func (h *Hub) errand(ctx context.Context, w *worker, do func() error) error {
	result := make(chan error, 1)
	for queue := w.errands; ; queue = nil {
		select {
		case queue <- func() {
			err := errFailed
			defer func() { result <- err }() // also after a panic
			err = do()
		}:
			w.wakeUp()
		case err := <-result:
			return err
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-h.stop:
			return errClosing
		case <-w.ended:
			if len(result) > 0 { // it was the worker's last
				return <-result
			}
			return errClosing
		}
	}
}

// Settings reads a device's settings anew, and returns its samples by point. Writes and polls go first,
// so nothing goes stale meanwhile.
func (h *Hub) Settings(ctx context.Context, device string) ([]scan.Sample, error) {
	u := h.wiring.Load().find(device)
	if u == nil {
		return nil, errRemoved
	}
	for _, r := range u.reads {
		if !r.hasSetting(u.Points) {
			continue
		}
		if err := persist(func() error { return h.errand(ctx, u.worker, r.runIfOnline) }); err != nil {
			return nil, err
		}
	}
	u.inbox.mu.Lock()
	defer u.inbox.mu.Unlock()
	return slices.Clone(u.inbox.latest), nil
}

func (r *read) runIfOnline() error {
	if r.unit.phase != online {
		return fmt.Errorf("%w: %s", errOffline, *r.unit.problem.Load())
	}
	return r.run()
}
