package controller

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"sync"

	"takt/runtime/datadir"
	"takt/runtime/internal/core"
	"takt/scan"
)

// A StartMode is the mode in which a controller comes up.
type StartMode string

// The start modes.
const (
	StartInRun  StartMode = "run"
	StartInStop StartMode = "stop"
	StartAsLast StartMode = "last" // as an operator last chose
)

// ComeUpIn comes after OpenStore, and before anything else can make a request.
// It can only hold the programs back, so lost retained memory means stop whatever the mode.
func (c *Controller) ComeUpIn(mode StartMode) {
	switch mode {
	case StartInStop:
		c.stopFirst("--start stop")
	case StartAsLast:
		switch last, err := c.chosen.load(); {
		case errors.Is(err, fs.ErrNotExist):
			c.stopFirst("--start last, with no mode stored")
		case last == "stop":
			c.stopFirst("--start last")
		case last != "run":
			c.stopFirst("--start last, with a stored mode that cannot be read")
		}
	}
}

// stopFirst queues a stop for the first cycle, which takes its requests before it runs a program.
func (c *Controller) stopFirst(why string) {
	c.first = append(c.first, core.Request{Action: scan.Stop, Who: why})
	c.crashes.stopped.Store(true)
}

// choose is an operator's Start or Stop. The disk comes second, so that a stop never waits for it.
func (c *Controller) choose(r core.Request) error {
	err := c.do(r)
	if err != nil || c.chosen.dir == "" {
		return err
	}
	c.chosen.Lock()
	defer c.chosen.Unlock()
	var mode string
	c.Look(func(v *scan.View) { mode = v.Mode }) // another operator may have chosen since
	c.opts.Journal.Trouble("controller", "the mode cannot be stored for --start last", c.chosen.store(mode))
	return nil
}

// A modeFile holds the mode that an operator last chose.
type modeFile struct {
	sync.Mutex
	dir  datadir.Dir // empty where nothing is stored
	name string
}

// open keeps a simulation's choice apart, since it must not start the real machine.
func (f *modeFile) open(dir datadir.Dir, simulated bool) {
	if f.dir, f.name = dir, "mode"; simulated {
		f.name = "mode-simulated"
	}
}

func (f *modeFile) load() (string, error) {
	text, err := os.ReadFile(f.dir.Path(f.name))
	return strings.TrimSpace(string(text)), err
}

func (f *modeFile) store(mode string) error {
	err := f.dir.Write(f.name, []byte(mode+"\n"))
	if err != nil {
		_ = os.Remove(f.dir.Path(f.name)) // even a full disk allows that, and no mode means stop
	}
	return err
}
