package controller

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/programs"
	"takt/runtime/internal/core"
	"takt/runtime/internal/panel"
	"takt/runtime/project"
	"takt/runtime/sim"
	"takt/scan"
)

// A Reloaded says what a reload did.
type Reloaded struct {
	Changed  bool              `json:"changed"`
	Programs []programs.Report `json:"programs"`
	Project  []string          `json:"project,omitempty"` // buses, devices, memory, settings and safe values
	Panel    bool              `json:"panel,omitempty"`   // its file or a drawing has changed
	Warnings diag.Warnings     `json:"warnings,omitempty"`
}

// Reload brings the files on disk into the running controller, all or none.
// The error is a diag.List, and then the old version runs on. The variables to reset start from their initial values.
func (c *Controller) Reload(who string, reset ...string) (Reloaded, error) {
	c.changing.Lock()
	defer c.changing.Unlock()
	return c.reloadFolder(os.DirFS(c.opts.Dir), who, reset)
}

func (c *Controller) reloadFolder(files fs.FS, who string, reset []string) (result Reloaded, err error) {
	if result, err = c.change(files, files, warm, who, reset); err == nil {
		c.noteHistory(c.History().Accept(c.Build().Sources, who))
		c.noteFallback(nil)
	}
	return c.logged(result, err, who)
}

func (c *Controller) logged(result Reloaded, err error, who string) (Reloaded, error) {
	if err != nil {
		c.opts.Journal.Event(scan.Event{Kind: scan.Error, Source: "reload", Message: "refused, and the old version runs on:\n" + err.Error(), Who: who})
	} else if result.Changed {
		c.opts.Journal.Event(scan.Event{Kind: scan.Info, Source: "reload", Message: result.String(), Who: who})
		c.logWarnings(result.Warnings)
	}
	return result, err
}

func (c *Controller) logWarnings(warnings diag.Warnings) {
	for _, line := range warnings.Lines() {
		c.opts.Journal.Event(scan.Event{Kind: scan.Warning, Source: "check", Message: line})
	}
}

// warm keeps the state of every program.
func warm(string) bool { return false }

// ColdReset starts a program again from its initial state. No name means all.
func (c *Controller) ColdReset(program, who string) error {
	c.changing.Lock()
	defer c.changing.Unlock()
	if program != "" && !c.Build().Set.Has(program) {
		return fmt.Errorf("there is no program %q", program)
	}
	_, err := c.change(c.Build().Sources, nil, func(name string) bool { return program == "" || name == program }, who, nil)
	return err
}

// change takes the folder that has plant.lua, or nil to leave the plant as it is.
func (c *Controller) change(files, plant fs.FS, cold func(program string) bool, who string, reset []string) (Reloaded, error) {
	running := c.Build()
	next, err := project.Load(files, running)
	if err != nil {
		return Reloaded{}, err
	}
	t, err := c.prepare(next, plant)
	if err != nil {
		return Reloaded{}, err
	}
	result := Reloaded{Programs: []programs.Report{}, Project: append(compareProjects(running, next), compareData(running, next)...), Panel: !next.SamePanel(running), Warnings: next.Warnings}
	var restarted []string
	for _, spec := range next.Programs {
		if cold(spec.Name) {
			restarted = append(restarted, spec.Name)
		}
	}
	if result.Changed = !maps.Equal(running.Sources, next.Sources) || restarted != nil || len(reset) > 0; result.Changed {
		done, err := c.swap(t, core.Reload{Sources: next.Logic(), Holds: next.Panel().Holds(), Cold: restarted, Reset: reset, Who: who})
		if err != nil {
			return Reloaded{}, err
		}
		result.Programs, result.Project = append(result.Programs, done.Programs...), slices.Concat(result.Project, done.Memory, done.Wiring)
	}
	t.onBench((*sim.Change).Commit)
	return result, nil
}

// swap has the core take over a version.
func (c *Controller) swap(t *transition, order core.Reload) (core.Reloaded, error) {
	next := t.next
	if _, err := c.session(context.Background()); err != nil {
		return core.Reloaded{}, err
	}
	c.image.catchUp() // so that the next version which the core shows is this one
	order.Retained = next.Layout.Name(c.restoreFor(c.Build().Layout, next.Layout))
	c.driven.addPrograms(next)
	c.image.expect(next.Layout)
	t.onBench((*sim.Change).Begin)
	c.coming.Store(t)
	parting := c.leftovers.expect(c.Build(), next)
	done, err := ask[core.Reloaded](context.Background(), c, order)
	if done.Wiring = append(done.Wiring, c.settleLeftovers(parting, done)...); err != nil {
		c.callOff(t, errors.Is(err, errNoCore))
		return done, err
	}
	c.setBuild(next)
	c.coming.Store(nil)
	c.followStore(next.Store)
	c.reloadedAt.Store(done.Cycle)
	c.image.catchUp() // before another version can be expected
	return done, nil
}

func (r Reloaded) String() string {
	if !r.Changed {
		return "nothing has changed"
	}
	var lines []string
	if len(r.Project) > 0 || len(r.Programs) == 0 && !r.Panel {
		lines = append(lines, project.File+" reloaded")
	}
	for _, change := range r.Project {
		lines = append(lines, "  "+change)
	}
	if r.Panel {
		lines = append(lines, panel.File+" reloaded")
	}
	for _, p := range r.Programs {
		line := p.Program + " " + p.Action
		if p.Waits {
			line += ", without a trial scan, since it now waits for a device"
		} else if !p.Tried && p.Action != "removed" {
			line += ", without a trial scan, since it is not running"
		}
		lines = append(append(lines, line), faultLines[p.Fault]...)
		for _, part := range []struct {
			label string
			items []string
		}{{"changed", p.Changed}, {"added", p.Added}, {"dropped", p.Dropped}, {"moved", p.Moved}, {"reset", p.Reset}, {"kept", p.Kept}, {"not carried", p.Lost}, {"note", p.Notes}} {
			if len(part.items) > 0 {
				lines = append(lines, "  "+part.label+": "+abridge(part.items))
			}
		}
	}
	return strings.Join(lines, "\n")
}

func abridge(items []string) string {
	const most = 20
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
}
