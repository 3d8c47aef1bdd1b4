package driver

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
)

// A crew is the workers of a hub. They come and go with the buses.
type crew struct {
	mu      sync.Mutex
	workers []*worker
	stop    chan struct{}
}

func (c *crew) working() []*worker {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.workers)
}

// hire starts a worker, unless the hub is being closed.
func (c *crew) hire(w *worker) {
	c.mu.Lock()
	defer c.mu.Unlock()
	select {
	case <-c.stop:
		close(w.ended)
	default:
		c.workers = append(c.workers, w)
		go w.live(c.stop)
	}
}

// seeOff waits until a worker that has no device left has closed its link.
func (c *crew) seeOff(w *worker) {
	<-w.ended
	c.mu.Lock()
	defer c.mu.Unlock()
	c.workers = slices.DeleteFunc(c.workers, func(other *worker) bool { return other == w })
}

// dismiss ends all workers, and returns their errors.
func (c *crew) dismiss(patience time.Duration) error {
	close(c.stop)
	workers := c.working()
	for _, w := range workers {
		w.wakeUp()
	}
	timeout := time.After(patience)
	var errs []error
	for _, w := range workers {
		select {
		case <-w.ended:
			errs = append(errs, w.err)
		case <-timeout:
			return errors.Join(append(errs, fmt.Errorf("a bus did not finish sending its safe values within %v", patience))...)
		}
	}
	return errors.Join(errs...)
}
