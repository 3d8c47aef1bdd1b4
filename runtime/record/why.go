package record

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"takt/internal/diag"
	"takt/programs"
	"takt/scan"
)

// A Reason explains a tag's value by its last change.
type Reason struct {
	Tag     string     `json:"tag"`
	Signal  string     `json:"signal,omitempty"` // the one that was asked for, or else the tag's chief one
	Value   scan.Value `json:"value"`
	Quality string     `json:"quality"`
	Cycle   uint64     `json:"cycle"` // of the change, or 0
	Time    time.Time  `json:"time,omitzero"`
	Cause   string     `json:"cause"`
	Text    string     `json:"text"` // the cause in words

	Program   string `json:"program,omitempty"`
	File      string `json:"file,omitempty"`
	Line      int    `json:"line,omitempty"`
	Source    string `json:"source,omitempty"`    // that line
	Reads     []Seen `json:"reads,omitempty"`     // tags that the scan had read by then
	Variables []Seen `json:"variables,omitempty"` // the program's, after that scan
}

// Seen is a value that a program had.
type Seen struct {
	Name  string     `json:"name"`
	Value scan.Value `json:"value"`
	File  string     `json:"file,omitempty"`
	Line  int        `json:"line,omitempty"`

	Signal string `json:"signal,omitempty"`
}

// Why explains a tag as it was after a cycle, or after the last for 0. It finds the change by one
// replay, and watches it happen in a second, so the live scan pays nothing for this.
func (r *Recording) Why(tag string, at uint64) (Reason, error) {
	blocks, err := r.leadingTo(cmp.Or(at, r.Last()))
	if err != nil {
		return Reason{}, err
	}
	p, err := playTo(blocks, cmp.Or(at, r.Last()), func(p *player, c *cycle) error { _, err := p.repeat(c); return err })
	if err != nil {
		return Reason{}, err
	}
	id, ok := p.build.Layout.Lookup(tag)
	if !ok {
		return Reason{}, fmt.Errorf("%s is not a tag%s", tag, diag.Suggest(tag, p.build.Layout.AllNames()))
	}
	s, t := p.engine.Sample(id), p.build.Layout.Tag(id).Called(tag)
	why := Reason{Tag: t.Name, Signal: t.Signal, Value: s.Value, Quality: s.Quality.String(), Cycle: p.tracker.tags[id].since}
	switch blocks, missing := r.only(blocks[0].Run).leadingTo(why.Cycle); {
	case id <= scan.ClockTag || p.build.Layout.Tag(id).IsAmbient():
		why.Cause, why.Text = "controller", "it comes with every cycle"
	case why.Cycle == 0:
		why.Cause, why.Text = "none", "nothing has given it a value since the controller started"
	case missing != nil:
		why.Cause, why.Text = "unknown", "that cycle is not in the recording"
	default:
		_, err = playTo(blocks, why.Cycle, why.watch)
	}
	return why, err
}

// playTo leaves the running of one cycle to last, and ends with it.
func playTo(blocks []block, number uint64, last func(*player, *cycle) error) (*player, error) {
	c, err := blocks[0].checkpoint()
	if err != nil {
		return nil, err
	}
	p, err := newPlayer(c, c.Version.Sources)
	for i := 1; i < len(blocks) && err == nil; i++ {
		err = blocks[i].eachCycle(func(c *cycle) error {
			if c.number == number {
				return cmp.Or(last(p, c), errEnough)
			}
			_, err := p.repeat(c)
			return err
		})
	}
	if errors.Is(err, errEnough) {
		return p, nil
	}
	return nil, cmp.Or(err, fmt.Errorf("cycle %d is not in the recording", number))
}

// watch runs the cycle of the change, and finds the last thing in it that touched the tag.
func (r *Reason) watch(p *player, c *cycle) error {
	var accesses []programs.Access
	p.tell = func(a programs.Access) { accesses = append(accesses, a) }
	p.build.Set.Trace(p.tell)
	out, err := p.repeat(c)
	if err != nil {
		return err
	}
	id, _ := p.build.Layout.Find(r.Tag)
	t, writer := p.build.Layout.Tag(id), p.engine.Writer(id)
	event := func(kind scan.EventKind, sources ...string) *scan.Event {
		for i, e := range slices.Backward(out.Events) {
			if e.Kind == kind && (sources == nil || slices.Contains(sources, e.Source)) {
				return &out.Events[i]
			}
		}
		return nil
	}
	write := len(accesses) - 1
	for write >= 0 && (!accesses[write].Write || accesses[write].Tag != id || event(scan.Faulted, accesses[write].Program) != nil) {
		write--
	}
	isOutput, mode := t.Kind == scan.OutputTag, event(scan.ModeChanged, "controller")
	fault := cmp.Or(event(scan.Faulted, writer), event(scan.Faulted))
	isSafe := t.Kind == scan.MemoryTag && t.Safe == p.engine.Sample(id).Value
	switch r.Time = c.Clock; {
	case t.IsRunningTag():
		r.Cause, r.Text = "controller", "it follows the state of the program"
	case event(scan.Forced, r.Tag) != nil:
		r.blame("force", event(scan.Forced, r.Tag))
	case (isOutput || isSafe) && mode != nil && p.engine.Stopped():
		r.Cause, r.Text = "stop", "made safe by a stop, by "+mode.Who
	case isOutput && p.engine.Forced(id):
		r.Cause, r.Text = "force", "its force is in effect again, since the controller was started"
	case write >= 0 && (t.Kind != scan.SettingTag || wrote(out, id)):
		r.quote(p, accesses[:write+1])
	case event(scan.Written, r.Tag) != nil:
		r.blame("operator", event(scan.Written, r.Tag))
	case isOutput && fault != nil && wrote(out, id), isSafe && event(scan.Faulted, writer) != nil:
		r.Cause, r.Text = "fault", "made safe, since the program "+fault.Source+" faulted: "+fault.Message
	case isOutput && wrote(out, id), isSafe:
		r.Cause, r.Text = "safe", "made safe, since no running program drives it"
	case t.Kind == scan.MemoryTag || wrote(out, id):
		r.Cause, r.Text = "project", "the value in takt.yaml"
		if t.Retain {
			r.Text = "its retained value, or without one " + r.Text
		}
	default:
		r.Cause, r.Text = "device", "reported by the driver of "+t.Owner()
	}
	return nil
}

func wrote(out *scan.Output, id scan.ID) bool {
	return slices.ContainsFunc(out.Writes, func(w scan.Write) bool { return w.Tag == id })
}

func (r *Reason) blame(cause string, e *scan.Event) { r.Cause, r.Text = cause, e.Message+", by "+e.Who }

// quote explains the last of the accesses by the ones before it.
func (r *Reason) quote(p *player, accesses []programs.Access) {
	const most = 50
	write, layout := accesses[len(accesses)-1], p.build.Layout
	r.Cause, r.Text, r.File, r.Line = "program", "by the program "+write.Program, write.File, write.Line
	r.Program = write.Program
	if lines := strings.Split(p.build.Sources[write.File], "\n"); write.Line >= 1 && write.Line <= len(lines) {
		r.Source = strings.TrimSpace(lines[write.Line-1])
	}
	for _, a := range slices.Backward(accesses) {
		if a.Write || a.Program != write.Program || int(a.Tag) >= layout.Len() || len(r.Reads) == most {
			continue
		}
		seen := Seen{layout.Tag(a.Tag).Name, a.Value, a.File, a.Line, layout.Tag(a.Tag).Signal}
		if !slices.ContainsFunc(r.Reads, func(other Seen) bool { return other.Name == seen.Name }) {
			r.Reads = slices.Insert(r.Reads, 0, seen)
		}
	}
	for _, name := range p.build.Set.Variables() {
		if v, err := p.read(name); err == nil && strings.HasPrefix(name, write.Program+".") && len(r.Variables) < most {
			r.Variables = append(r.Variables, Seen{Name: name, Value: v})
		}
	}
}
