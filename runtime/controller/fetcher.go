package controller

import (
	"sync"
	"time"
)

// A fetcher lets many readers share one call to the core. Its calls run one after another.
type fetcher struct {
	mu     sync.Mutex
	latest *fetch // nil before the first
}

type fetch struct {
	began    time.Time // zero while it waits for the one before
	outdated bool
	done     chan struct{}
}

const (
	// freshFor bounds the calls that readers can cause.
	freshFor = 2 * time.Millisecond
	// fetchWithin is how long a reader waits for a core that does not answer. It then gets the old copy.
	fetchWithin = time.Second
)

// outdate keeps later readers from sharing a call that has begun.
func (f *fetcher) outdate() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.latest != nil && !f.latest.began.IsZero() {
		f.latest.outdated = true
	}
}

// refresh returns when a call has ended that began no more than a moment ago.
func (f *fetcher) refresh(call func()) {
	done := f.join(call)
	select {
	case <-done:
		return
	default:
	}
	late := time.NewTimer(fetchWithin)
	defer late.Stop()
	select {
	case <-done:
	case <-late.C:
	}
}

func (f *fetcher) join(call func()) <-chan struct{} {
	f.mu.Lock()
	defer f.mu.Unlock()
	before := f.latest
	if before != nil && (before.began.IsZero() || !before.outdated && time.Since(before.began) < freshFor) {
		return before.done
	}
	next := &fetch{done: make(chan struct{})}
	f.latest = next
	go func() {
		defer close(next.done)
		if before != nil {
			<-before.done
		}
		f.mu.Lock()
		next.began = time.Now()
		f.mu.Unlock()
		call()
	}()
	return next.done
}
