//go:build soak

package soak

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/datadir"
)

// A running is the built binary. It and the test write one log, which is kept if the test fails.
type running struct {
	t         *testing.T
	dir, data string
	process   *exec.Cmd
	log       *os.File
	reloads   int

	client atomic.Pointer[api.Client]
	blows  atomic.Int64 // odd while a process is down
}

func launch(t *testing.T, dir, data string) *running {
	log, err := os.CreateTemp("", "takt-soak-*.log")
	must(t, err)
	c := &running{t: t, dir: dir, data: data, log: log}
	c.start()
	t.Cleanup(func() {
		if _, _ = c.process.Process.Kill(), c.process.Wait(); t.Failed() {
			t.Log("the log is", log.Name())
		} else {
			_ = os.Remove(log.Name())
		}
	})
	c.find()
	return c
}

func (c *running) start() {
	_ = os.Remove(datadir.Dir(c.data).Path("url")) // that of a shell that was killed
	c.process = c.command("run", "--listen", "127.0.0.1:0", "--start", "run")
	c.process.Stderr = c.log
	must(c.t, c.process.Start())
}

func (c *running) find() {
	c.await("the controller", func() bool {
		at, err := datadir.Dir(c.data).Find()
		if err == nil {
			c.client.Store((*api.Client)(&at))
		}
		return err == nil
	})
}

func (c *running) command(args ...string) *exec.Cmd {
	return exec.Command("../bin/takt", append([]string{"-C", c.dir, "--data", c.data}, args...)...)
}

func (c *running) note(what string) {
	fmt.Fprintln(c.log, time.Now().Format("2006-01-02 15:04:05.000"), "SOAK", what)
}

func (c *running) await(what string, holds func() bool) time.Duration {
	began := time.Now()
	for ; !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Since(began) > 90*time.Second {
			status, _ := c.command("status").CombinedOutput()
			c.t.Fatalf("%s never came\n%s", what, status)
		}
	}
	return time.Since(began)
}

func (c *running) do(method, path string, into any) error {
	return c.client.Load().Do(context.Background(), method, path, nil, into)
}

// insist is do for what may fail only while a process is down.
func (c *running) insist(method, path string, into any) {
	before := c.blows.Load()
	if err := c.do(method, path, into); err != nil && before%2 == 0 && c.blows.Load() == before {
		c.t.Error(err)
	}
}

// awaitCalm returns once every device is online, the broker has the controller, and all is stored again.
func (c *running) awaitCalm(b *broker) time.Duration {
	return c.await("calm", func() bool {
		var s controller.Status
		must(c.t, c.do("GET", "/status", &s))
		for _, d := range s.Devices {
			if !d.Online {
				return false
			}
		}
		for _, a := range s.Alarms {
			if strings.Contains(a.Message, "please report this") {
				c.t.Fatal(a.Message)
			} else if troubled[a.Source] {
				return false
			}
		}
		return b.saysOnline()
	})
}

var troubled = map[string]bool{"mqtt": true, "retain": true, "recorder": true, "events": true, "history": true}

// keepBusy reloads and resets each second, and calls look all the time.
func (c *running) keepBusy(look func()) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var jobs sync.WaitGroup
	repeat := func(period time.Duration, job func()) {
		jobs.Go(func() {
			for ticks := time.Tick(period); ctx.Err() == nil; <-ticks {
				job()
			}
		})
	}
	file := filepath.Join(c.dir, "press.lua")
	source, err := os.ReadFile(file)
	must(c.t, err)
	repeat(100*time.Millisecond, look)
	repeat(time.Second, func() {
		_ = os.WriteFile(file, fmt.Appendln(source, "--", time.Now()), 0o644)
		if c.do("POST", "/reload", new(controller.Reloaded)) == nil { // its trial fails while a device is lost
			c.reloads++
		}
		c.insist("POST", "/reset", new(any))
	})
	stop = func() { cancel(); jobs.Wait() }
	c.t.Cleanup(stop)
	return stop
}

func (c *running) values(query string) (readings map[string]controller.Reading) {
	c.insist("GET", "/values?"+query, &readings)
	return readings
}

func (c *running) number(name string) float64 { return c.values("tag=" + name)[name].Value.Float() }

// end wants a clean exit, and a recording that replays.
func (c *running) end() {
	must(c.t, c.process.Process.Signal(syscall.SIGTERM))
	must(c.t, c.process.Wait())
	if out, err := c.command("replay").CombinedOutput(); err != nil {
		c.t.Errorf("%v: %s", err, out)
	}
}
