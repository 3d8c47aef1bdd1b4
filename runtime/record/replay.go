package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"sync"
	"time"

	"takt/programs"
)

// A Replay says what to do with a recording.
type Replay struct {
	From, To uint64 // cycles; 0 is the recording's own end
	With     fs.FS  // edited logic, to run beside what was recorded from From on; or nil
	Export   *Export

	NoteSimulated bool // note each run that had simulated devices
}

// A Result says what a replay found.
type Result struct {
	Cycles      uint64       `json:"cycles"` // that were verified
	Seconds     float64      `json:"seconds"`
	First       uint64       `json:"first"`
	Last        uint64       `json:"last"`
	Notes       []string     `json:"notes"` // on gaps, restarts and cuts
	Differences []Difference `json:"differences"`
}

type replay struct {
	Replay
	Result
	recorded *player // nil while it waits for a checkpoint
	edited   *variant
	notedRun int64
}

// Replay verifies every cycle. After an error, the result says how far it came.
func (r *Recording) Replay(ctx context.Context, how Replay) (_ Result, err error) {
	p, blocks := &replay{Replay: how, Result: Result{Notes: append([]string{}, r.Notes...), Differences: []Difference{}}}, r.blocks
	if how.Export != nil {
		how.Export.allNames = sync.OnceValue(r.allNames)
	}
	if how.From != 0 {
		blocks, err = r.leadingTo(how.From)
	}
	for i := 0; i < len(blocks) && err == nil; i++ {
		err = cmp.Or(p.block(blocks[:i+1]), ctx.Err())
	}
	if errors.Is(err, errEnough) {
		return p.Result, nil
	}
	if err == nil && how.From == 0 {
		err = r.damage
	}
	return p.Result, err
}

// block plays the last of the blocks.
func (p *replay) block(blocks []block) error {
	b, before := blocks[len(blocks)-1], blocks[max(len(blocks)-2, 0)]
	switch {
	case len(blocks) == 1:
	case before.Run != b.Run:
		p.Notes = append(p.Notes, fmt.Sprintf("the controller started again after cycle %d", before.last()))
	case !b.follows(before.header):
		p.Notes = append(p.Notes, fmt.Sprintf("cycles %d to %d were not recorded", before.last()+1, b.After))
	case p.recorded == nil && b.isCheckpoint():
		p.Notes = append(p.Notes, fmt.Sprintf("the replay goes on from the checkpoint after cycle %d", b.After))
	case p.recorded == nil || b.isCheckpoint():
		return nil
	default:
		return p.play(b)
	}
	return p.begin(b)
}

// play gives up until the next checkpoint if it meets a result that has been corrected.
func (p *replay) play(b block) error {
	err := b.eachCycle(p.cycle)
	if corrected, ok := errors.AsType[*correctedError](err); ok {
		p.Notes, p.recorded = append(p.Notes, corrected.Error()+"; the cycles up to the next checkpoint are not verified"), nil
		return nil
	}
	return err
}

// begin starts afresh at a checkpoint.
func (p *replay) begin(b block) error {
	c, err := b.checkpoint()
	if err != nil {
		return err
	}
	if p.NoteSimulated && c.Version.Simulated && b.Run != p.notedRun {
		p.Notes, p.notedRun = append(p.Notes, fmt.Sprintf("the run that began at %s was simulated", time.Unix(0, b.Run).Format(time.DateTime))), b.Run
	}
	if slices.ContainsFunc(c.Programs, func(s programs.Saved) bool { return s.Inexact }) {
		p.Notes = append(p.Notes, fmt.Sprintf("the checkpoint after cycle %d lacks an iterator that a program kept between scans", b.After))
	}
	if p.recorded, err = newPlayer(c, c.Version.Sources); err != nil {
		return fmt.Errorf("the recorded version cannot be loaded: %w", err)
	}
	if p.With != nil {
		p.edited, err = newVariant(c, p.With, p.From)
	}
	return err
}

func (p *replay) cycle(c *cycle) error {
	if p.To != 0 && c.number > p.To {
		return errEnough
	}
	if p.edited != nil {
		p.edited.prepare(c, p.recorded)
	}
	out, err := p.recorded.repeat(c)
	if err != nil {
		return err
	}
	shown := p.recorded
	if p.edited != nil {
		if err := p.edited.run(c, p.recorded); err != nil {
			return err
		}
		p.Differences, shown = p.edited.compare(p.Differences, c, p.recorded, out), p.edited.player
	}
	if c.number < p.From {
		return nil
	}
	if p.Cycles++; p.Cycles == 1 {
		p.First = c.number
	}
	p.Last, p.Seconds = c.number, float64(p.Cycles)*p.recorded.build.Cycle.Seconds()
	return p.Export.row(c, shown)
}
