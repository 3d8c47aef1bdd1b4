package record

import (
	"fmt"
	"io/fs"
	"slices"

	"takt/programs"
	"takt/runtime/project"
	"takt/scan"
)

// A player is a controller whose inputs come from a recording.
type player struct {
	build   *project.Build
	engine  *scan.Engine
	tracker tracker
	version *version  // the recorded one, which names the recorded IDs
	ids     []scan.ID // ours, by recorded ID
	in      scan.Input
	early   []namedUpdate // for the tags that the cycle's reload brings
	inexact bool          // its checkpoint lacks an iterator
	tell    func(programs.Access)
}

type namedUpdate struct {
	name string
	scan.Update
}

const unknown scan.ID = -1

// newPlayer begins at a checkpoint. Other files than its own can stand in only before the first cycle.
func newPlayer(c checkpoint, files fs.FS) (*player, error) {
	build, err := project.LoadEdition(files, nil, c.Version.edition())
	if err == nil && c.Engine.Cycles > 0 {
		build, err = inRecordedOrder(build, &c.Version)
	}
	if err != nil {
		return nil, err
	}
	build.Set.StopWatchdog()
	v := build.Set.Version()
	v.Retained = build.Layout.Resolve(c.Version.Retained)
	p := &player{build: build, version: &c.Version}
	p.inexact = slices.ContainsFunc(c.Programs, func(s programs.Saved) bool { return s.Inexact })
	if p.engine, err = scan.Restore(v, c.Engine); err != nil {
		return nil, err
	}
	p.mapNames()
	p.tracker.grow(build.Layout)
	for recorded, id := range p.ids {
		if id != unknown && recorded < len(c.Since) {
			p.tracker.tags[id].last, p.tracker.tags[id].since = p.engine.Sample(id), c.Since[recorded]
		}
	}
	return p, build.Set.Restore(c.Programs)
}

// inRecordedOrder numbers the devices' tags in the order that reloads had given them. Safe values are written in that order.
func inRecordedOrder(build *project.Build, v *version) (*project.Build, error) {
	recorded := map[string]int{}
	for id, name := range v.Names {
		recorded[name] = id
	}
	byID := func(a, b scan.Tag) int { return recorded[a.Name] - recorded[b.Name] }
	wired := slices.DeleteFunc(build.Tags(), func(t scan.Tag) bool { return t.Wiring == "" })
	if slices.IsSortedFunc(wired, byID) {
		return build, nil
	}
	slices.SortFunc(wired, byID)
	return project.LoadEdition(v.Sources, &project.Build{Project: build.Project, Layout: scan.NewLayout(wired)}, v.edition())
}

func (p *player) mapNames() {
	p.ids = p.ids[:0]
	for _, name := range p.version.Names {
		id, ok := p.build.Layout.Find(name)
		if !ok {
			id = unknown
		}
		p.ids = append(p.ids, id)
	}
}

func (p *player) id(recorded scan.ID) scan.ID {
	if recorded < 0 || int(recorded) >= len(p.ids) {
		return unknown
	}
	return p.ids[recorded]
}

// take makes a recorded cycle the next input, but for its reload.
func (p *player) take(c *cycle) {
	p.in = scan.Input{Time: c.Time, Clock: c.Clock, Ambient: c.Ambient, Updates: p.in.Updates[:0], Requests: p.in.Requests[:0]}
	p.early = p.early[:0]
	for _, u := range c.Updates {
		if c.reload != nil && int(u.Tag) >= len(p.ids) && int(u.Tag) < len(c.reload.Names) {
			p.early = append(p.early, namedUpdate{c.reload.Names[u.Tag], u})
		} else if u.Tag = p.id(u.Tag); u.Tag != unknown {
			p.in.Updates = append(p.in.Updates, u)
		}
	}
	for _, r := range c.Requests {
		if r.Tag = p.id(r.Tag); r.Tag != unknown && r.Action != scan.Reload {
			p.in.Requests = append(p.in.Requests, r)
		}
	}
}

func (p *player) takeEarly(layout *scan.Layout) {
	for _, u := range p.early {
		if id, exists := layout.Find(u.name); exists {
			u.Tag = id
			p.in.Updates = append(p.in.Updates, u.Update)
		}
	}
}

// run steps the engine, with a reload unless files is nil. The error is that of loading them,
// and refused that of their trial. The devices' tags in anew count as moved.
func (p *player) run(files fs.FS, reload *version, anew []string) (out *scan.Output, refused, err error) {
	if files == nil {
		p.takeEarly(p.build.Layout)
		return p.engine.Step(&p.in), nil, nil
	}
	running := *p.build
	if anew != nil {
		running.Layout = running.Layout.Unplugged(anew)
	}
	next, err := project.LoadEdition(files, &running, reload.edition())
	if err != nil {
		return nil, nil, err
	}
	next.Set.StopWatchdog()
	change, err := next.Set.ReplaceAndReset(p.build.Set, func(name string) bool { return slices.Contains(reload.Cold, name) }, reload.Reset)
	if err != nil {
		return nil, nil, err
	}
	change.Version.Retained = next.Layout.Resolve(reload.Retained)
	next.Set.Trace(p.tell)
	p.takeEarly(next.Layout)
	p.in.Requests = append(p.in.Requests, scan.Request{Action: scan.Reload, Version: &change.Version})
	out = p.engine.Step(&p.in)
	if refused = out.Replies[len(out.Replies)-1].Err; refused == nil {
		p.build = next
	}
	return out, refused, nil
}

// repeat runs a cycle as it was recorded.
func (p *player) repeat(c *cycle) (*scan.Output, error) {
	p.take(c)
	var files fs.FS
	if c.reload != nil {
		files = c.reload.Sources
	}
	out, refused, err := p.run(files, c.reload, nil)
	if err != nil {
		return nil, fmt.Errorf("the version of cycle %d cannot be loaded: %w", c.number, err)
	}
	if files != nil && refused == nil {
		p.version = c.reload
		p.mapNames()
	}
	if p.tracker.note(p.engine, out) != c.digest {
		return nil, p.mismatch(c.number)
	}
	return out, nil
}

// read returns a tag or a variable, which has no value unless it is good.
func (p *player) read(name string) (scan.Value, error) {
	if id, ok := p.build.Layout.Lookup(name); ok {
		if s := p.engine.Sample(id); s.Quality == scan.Good {
			return s.Value, nil
		}
		return scan.Value{}, nil
	}
	w, err := p.build.Set.Watch(name)
	if err != nil {
		return scan.Value{}, err
	}
	return w.Read()
}
