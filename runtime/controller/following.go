package controller

import (
	"sync"

	"takt/runtime/project"
)

// reloads wakes those who wait for the next version.
type reloads struct {
	mu   sync.Mutex
	next chan struct{} // nil while nobody does
}

func (c *Controller) setBuild(build *project.Build) {
	c.reloads.mu.Lock()
	defer c.reloads.mu.Unlock()
	if c.build.Store(build); c.reloads.next != nil {
		close(c.reloads.next)
		c.reloads.next = nil
	}
}

// watchBuild returns the version that runs, and a channel that closes when another does.
func (c *Controller) watchBuild() (*project.Build, <-chan struct{}) {
	c.reloads.mu.Lock()
	defer c.reloads.mu.Unlock()
	if c.reloads.next == nil {
		c.reloads.next = make(chan struct{})
	}
	return c.Build(), c.reloads.next
}

// Following runs a service with its settings, and starts it anew after each reload that changes those.
// The error is that of its last stop.
func Following[S comparable](c *Controller, settings func(*project.Build) S, start func(S) (stop func() error)) (stop func() error) {
	build, reloaded := c.watchBuild()
	current := settings(build)
	end, ending, ended := start(current), make(chan struct{}), make(chan error)
	go func() {
		for {
			select {
			case <-ending:
				ended <- end()
				return
			case <-reloaded:
			}
			if build, reloaded = c.watchBuild(); settings(build) != current {
				_ = end() // the next one meets the same trouble
				current = settings(build)
				end = start(current)
			}
		}
	}()
	return func() error {
		close(ending)
		return <-ended
	}
}
