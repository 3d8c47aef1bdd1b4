package production

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
)

// maxChanges bounds the samples in memory, while the disk does not take them.
const maxChanges = 200_000

// Archive writes the archive's file.
type Archive struct {
	mu      sync.Mutex
	waiting []Frame
	size    int

	writing sync.Mutex
	file    file
	state   state // after the last frame that is not waiting
	lost    Loss
}

func newArchive(path string, tell func(Notice)) *Archive {
	return &Archive{file: file{kind: archiveKind, path: path, tell: tell}}
}

// Add takes frames for the next Flush. It never waits for the disk.
func (a *Archive) Add(frames []Frame) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, f := range frames {
		if last := len(a.waiting) - 1; a.size > maxChanges {
			a.size -= len(a.waiting[last].Changes)
			a.lost.Add(Loss{a.waiting[last].Time, f.Time, 1})
			a.waiting[last] = f.absorb(a.waiting[last])
			a.size += len(a.waiting[last].Changes)
		} else {
			a.waiting, a.size = append(a.waiting, f), a.size+1+len(f.Changes)
		}
	}
}

// absorb makes a frame stand for the one before it too, whose time becomes a gap.
func (f Frame) absorb(before Frame) Frame {
	if f.Resumes = true; !sameSeries(f.Series, before.Series) {
		return f
	}
	merged, places := slices.Clone(before.Changes), map[int]int{}
	for i, c := range merged {
		places[c.Index] = i
	}
	for _, c := range f.Changes {
		if i, ok := places[c.Index]; ok {
			merged[i].Sample = merged[i].then(c.Sample)
		} else {
			merged = append(merged, c)
		}
	}
	f.Changes = merged
	return f
}

// IsCrowded reports whether so much waits that a Flush should not.
func (a *Archive) IsCrowded() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.size > maxChanges/4
}

// unstored returns the frames that wait. The caller holds writing.
func (a *Archive) unstored() []Frame {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.waiting)
}

// Flush puts the frames on disk. If it cannot, they wait for the next call.
func (a *Archive) Flush(limits Limits) error {
	a.writing.Lock()
	defer a.writing.Unlock()
	frames := a.unstored()
	if len(frames) == 0 {
		return nil
	}
	next := a.state.clone()
	if err := a.file.write(func(tx *sql.Tx) error { return next.store(tx, frames, limits) }); err != nil {
		return err
	}
	a.state = next
	a.mu.Lock()
	if last := len(frames) - 1; a.waiting[last].Time != frames[last].Time { // it has absorbed others meanwhile
		frames = frames[:last]
	}
	a.waiting, a.size = slices.Clone(a.waiting[len(frames):]), 0
	for _, f := range a.waiting {
		a.size += 1 + len(f.Changes)
	}
	lost := a.lost
	a.lost = Loss{}
	a.mu.Unlock()
	if lost.Rows > 0 {
		a.file.tell(Notice{"archive", fmt.Sprintf("the archive has a gap from %s to %s, since the samples could not be stored in time", clockTime(lost.From), clockTime(lost.To)), true})
	}
	return nil
}

// Tidy is like that of Logs.
func (a *Archive) Tidy(limits Limits, wall time.Time, running time.Duration) (more bool, err error) {
	a.writing.Lock()
	defer a.writing.Unlock()
	return a.file.tidy(archiveTables{}, limits, wall, running)
}

// Close stores what waits.
func (a *Archive) Close(limits Limits) error {
	err := a.Flush(limits)
	a.writing.Lock()
	defer a.writing.Unlock()
	return errors.Join(err, a.file.close())
}
