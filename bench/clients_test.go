//go:build bench

package bench

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
)

const (
	pageClients    = 10
	pollingClients = 50
	hangingClients = 20
	mappedTags     = 30
)

var readAll = []byte{0, 1, 0, 0, 0, 6, 1, 4, 0, 0, 0, 2 * mappedTags}

// Clients are all that keeps a controller busy from outside. The counts show how much of it got through.
type clients struct {
	address                 string // of the Modbus server
	reloads, updates, polls atomic.Int64
}

// newClients gives a project a Modbus server, and a program that changes its tags in every scan.
func newClients(b *testing.B, dir string) *clients {
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	must(b, err)
	must(b, probe.Close())
	c := &clients{address: probe.Addr().String()}
	var memory, mapped strings.Builder
	for i := range mappedTags {
		fmt.Fprintf(&memory, "\n  v%d: {type: real}", i)
		fmt.Fprintf(&mapped, "{tag: mem.v%d, input: %d, type: float32}, ", i, 2*i)
	}
	editProject(b, dir, "\nmemory:", fmt.Sprintf("\nserve: {modbus: {listen: %q, map: [%s]}}\nmemory:%s", c.address, &mapped, &memory),
		"\nprograms:", "\nprograms:\n  - edited.lua")
	edited(0).Write(b, dir)
	return c
}

func edited(version int64) controllertest.Files {
	return controllertest.Files{"edited.lua": fmt.Sprintf("function scan() mem.v0, mem.v1 = sys.time, %d end", version)}
}

// start lets the Modbus clients poll flat out, while some more send half a request.
func (c *clients) start(p *process) (stop func()) {
	ctx, cancel := context.WithCancel(p.b.Context())
	var jobs sync.WaitGroup
	repeat := func(period time.Duration, do func() error) {
		jobs.Go(func() {
			for ticks := time.Tick(period); ctx.Err() == nil; <-ticks {
				if err := do(); err != nil && ctx.Err() == nil {
					p.b.Error(err)
					return
				}
			}
		})
	}
	repeat(time.Second/2, func() error { return c.reload(ctx, p) })
	for range pageClients {
		repeat(time.Second, func() error { return follow[api.Change](ctx, p, "/watch?tag=mem", &c.updates) })
		repeat(time.Second, func() error { return follow[api.Samples](ctx, p, "/trend?tag=mem.v0&tag=mem.v1", &c.updates) })
		repeat(time.Second, func() error { return p.Do(ctx, "GET", "/status", nil, new(controller.Status)) })
	}
	for i := range pollingClients + hangingClients {
		repeat(time.Millisecond, func() error { return c.poll(ctx, i >= pollingClients) })
	}
	return func() { cancel(); jobs.Wait() }
}

func (c *clients) reload(ctx context.Context, p *process) error {
	edited(c.reloads.Load()+1).Write(p.b, p.dir)
	err := p.Do(ctx, "POST", "/reload", nil, new(controller.Reloaded))
	if err == nil {
		c.reloads.Add(1)
	} else if ctx.Err() == nil { // a trial fails while the load holds up a simulator, and the count shows it
		report("  a reload failed", "%v", err)
		return nil
	}
	return err
}

func follow[T any](ctx context.Context, p *process, path string, updates *atomic.Int64) error {
	return api.Follow(ctx, p.Client, path, func(T) bool { updates.Add(1); return true })
}

func (c *clients) poll(ctx context.Context, hang bool) error {
	conn, err := net.Dial("tcp", c.address)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if hang {
		_, _ = conn.Write(readAll[:8])
		_, _ = io.Copy(io.Discard, conn) // until the server gives up
		return nil
	}
	for reply := make([]byte, 9+4*mappedTags); ; c.polls.Add(1) {
		_, _ = conn.Write(readAll) // then the read fails too
		if _, err := io.ReadFull(conn, reply); err != nil {
			return fmt.Errorf("a poll failed: %w", err)
		} else if reply[7] != readAll[7] {
			return fmt.Errorf("a poll was refused: % x", reply[:9])
		}
	}
}
