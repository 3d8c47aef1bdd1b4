package driver

import (
	"context"
	"slices"
	"sync"
	"time"

	"takt/io/wire"
)

// Lend has a link's workers close it, once their outputs are on the wire, and rest until giveBack is
// called. Their devices are offline meanwhile, for the reason given. Close waits for giveBack too.
func (h *Hub) Lend(ctx context.Context, link Link, why error) (giveBack func(), err error) {
	back := make(chan struct{})
	giveBack = sync.OnceFunc(func() { close(back) })
	for _, w := range h.working() {
		if w.link != link {
			continue
		}
		if err := h.errand(ctx, w, func() error { return w.lend(back, why) }); err != nil {
			giveBack()
			return nil, err
		}
	}
	return giveBack, nil
}

func (w *worker) lend(back <-chan struct{}, why error) error {
	// The others get their outputs when they connect.
	err := w.deliver(slices.DeleteFunc(slices.Clone(w.units), func(u *unit) bool { return u.phase != online }))
	if w.isOpen {
		w.link.Close()
	}
	w.lose(why)
	w.lentUntil = back
	return err
}

// rest waits until the link is given back. Errands go on, and find the devices offline.
func (w *worker) rest() {
	defer wire.Catch(w.report)
	for {
		select {
		case errand := <-w.errands:
			errand()
		case <-w.lentUntil:
			w.lentUntil, w.reopenAt = nil, time.Time{}
			return
		}
	}
}
