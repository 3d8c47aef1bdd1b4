package core

import (
	"context"

	"takt/internal/diag"
	"takt/programs"
	"takt/runtime/internal/link"
	"takt/scan"
)

// shown is what the shell knows of the layout. The mirror's lock guards it.
type shown struct {
	layout  *scan.Layout
	version int
}

func (c *core) changes() Changes {
	changes := Changes{Pulse: c.pulse(), Unconfirmed: c.field.AllUnconfirmed(), Problems: c.field.Problems()}
	c.mirror.ReadChanges(func(v *scan.View, changed []scan.ID) {
		if v.Layout != c.shown.layout {
			c.shown = shown{v.Layout, c.shown.version + 1}
			changes.Names = make([]string, v.Layout.Len())
			for id, t := range v.Layout.All() {
				changes.Names[id] = t.Name
			}
		}
		changes.Cycles, changes.Mode, changes.Version = v.Cycles, v.Mode, c.shown.version
		changes.Tags, changes.Forces = append(changes.Tags, changed...), append(changes.Forces, v.Forces...)
		changes.Samples = make([]scan.Sample, len(changed))
		for i, id := range changed {
			changes.Samples[i] = v.Samples[id]
		}
		for _, p := range v.Programs {
			changes.Programs = append(changes.Programs, program(p))
		}
	})
	changes.Produced = c.produced()
	return changes
}

func program(p scan.ProgramView) Program {
	shown := Program{Name: p.Name, State: p.State, Needs: p.Needs}
	if p.Fault != nil {
		shown.Fault = &diag.Problems(p.Fault)[0]
	}
	return shown
}

func (c *core) figures() Figures {
	f := Figures{Lateness: &c.lateness, ScanTime: &c.scanTime, Missed: c.missed.Load(), Programs: map[string]Cost{}}
	if missing := c.missing.Load(); missing != nil {
		f.Missing = *missing
	}
	build := c.build.Load()
	for _, spec := range build.Programs {
		cost := build.Set.Cost(spec.Name)
		last, most := cost.Instructions()
		f.Programs[spec.Name] = Cost{cost.Time.Quantile(0.5), cost.Time.Quantile(0.99), cost.Time.Max(), last, most}
	}
	return f
}

func (c *core) read(ctx context.Context, names []string) (Values, error) {
	watches, values := make([]programs.Watch, len(names)), make([]Value, len(names))
	for i, name := range names {
		var err error
		watches[i], err = c.build.Load().Set.Watch(name)
		values[i].Exists = err == nil
	}
	if err := c.onScan(ctx, func() {
		for i, w := range watches {
			if values[i].Exists {
				v, err := w.Read()
				values[i].Value, values[i].Err = v, link.Pack(err)
			}
		}
	}); err != nil {
		return Values{}, err
	}
	return Values{values}, nil
}

// A probe is a look at the programs' state, which only the scan's goroutine may take.
type probe struct {
	look func()
	done chan struct{}
}

// onScan runs look between two cycles.
func (c *core) onScan(ctx context.Context, look func()) error {
	p := &probe{look, make(chan struct{})}
	for queue := c.probes; ; queue = nil {
		select {
		case queue <- p:
		case <-p.done:
			return nil
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-c.ended:
			return link.ErrEnded
		}
	}
}

// probesPerCycle bounds the work that all clients together can put on the scan.
const probesPerCycle = 4

func (l *loop) serveProbes() {
	for range min(len(l.probes), probesPerCycle) {
		p := <-l.probes
		p.look()
		close(p.done)
	}
}
