package record

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// A Recording is the index of a file, or of the flight recorder's folder.
type Recording struct {
	Notes  []string // on where it was cut short
	blocks []block
	damage error // that ended a file early
}

type block struct {
	header
	path   string
	offset int64 // of its content
}

// Open reads only the headers.
func Open(path string) (*Recording, error) {
	r, paths := new(Recording), []string{path}
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if info.IsDir() {
		paths = recordings(path)
	}
	for _, path := range paths {
		if err := r.index(path); err != nil && len(paths) == 1 && r.blocks == nil {
			return nil, err
		} else if err != nil {
			r.damage = errors.Join(r.damage, err)
		}
	}
	if r.blocks == nil {
		return nil, cmp.Or(r.damage, fmt.Errorf("%s holds no recorded cycle", path))
	}
	return r, nil
}

func (r *Recording) index(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	size, written, err := measure(f)
	if err != nil {
		return err
	}
	mark, _ := bufio.NewReader(io.NewSectionReader(f, 0, min(written, 64))).ReadString('\n')
	if mark != firstLine && strings.HasPrefix(firstLine, mark) {
		return nil // a crash came before its first block
	} else if err := format.Check(strings.TrimSuffix(mark, "\n")); err != nil {
		return fmt.Errorf("%s cannot be replayed: %w", path, err)
	}
	for offset, data := int64(len(mark)), make([]byte, headerSize); err == nil && offset < size; {
		b := block{path: path, offset: offset + int64(headerSize)}
		if _, err = f.ReadAt(data, offset); err == nil {
			b.header, err = parseHeader(data)
		}
		if offset = b.offset; err == nil {
			offset += int64(b.Size)
		}
		if offset > written && (err != nil || offset > size || !b.isSound()) {
			r.Notes = append(r.Notes, path+" was cut short, as by a crash or a power cut")
			return nil
		} else if err != nil {
			return b.damaged(err)
		}
		r.blocks = append(r.blocks, b)
	}
	return err
}

// measure returns a file's size, and its size without the zeros at its end. A power cut can leave those
// in the place of what had not reached the disk.
func measure(f *os.File) (size, written int64, err error) {
	size, err = f.Seek(0, io.SeekEnd)
	chunk := make([]byte, 4096)
	for written = size; written > 0 && err == nil; {
		start := max(written-int64(len(chunk)), 0)
		_, err = f.ReadAt(chunk[:written-start], start)
		if written = start + int64(len(bytes.TrimRight(chunk[:written-start], "\x00"))); written > start {
			break
		}
	}
	return size, written, err
}

func (b block) isSound() bool {
	_, err := b.content()
	return err == nil
}

func (b block) damaged(why error) error {
	return fmt.Errorf("%s is damaged near byte %d: %w; --from begins at a later checkpoint, if there is one", b.path, b.offset, why)
}

func (b block) content() ([]byte, error) {
	f, err := os.Open(b.path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data := make([]byte, b.Size)
	if _, err = f.ReadAt(data, b.offset); err == nil {
		data, err = unpack(b.header, data)
	}
	if err != nil {
		return nil, b.damaged(err)
	}
	return data, nil
}

func (b block) checkpoint() (c checkpoint, err error) {
	data, err := b.content()
	if err != nil {
		return c, err
	} else if err := fromGob(data, &c); err != nil {
		return c, b.damaged(err)
	}
	return c, nil
}

// errEnough ends a walk early.
var errEnough = errors.New("enough")

func (b block) eachCycle(visit func(*cycle) error) error {
	data, err := b.content()
	d, c := decoder{batch: batch{data: data}}, new(cycle)
	for c.number = b.After + 1; err == nil && c.number <= b.last(); c.number++ {
		if err := d.next(c); err != nil {
			return b.damaged(err)
		}
		err = visit(c)
	}
	return err
}

// leadingTo returns the blocks from the last checkpoint before a cycle to the end of its run.
// Of several runs that have the cycle, it takes the latest.
func (r *Recording) leadingTo(cycle uint64) ([]block, error) {
	for i, b := range slices.Backward(r.blocks) {
		if b.After >= cycle || cycle > b.last() {
			continue
		}
		end := i
		for end < len(r.blocks) && r.blocks[end].Run == b.Run {
			end++
		}
		for i > 0 && !r.blocks[i].isCheckpoint() {
			i--
		}
		return r.blocks[i:end], nil
	}
	return nil, fmt.Errorf("cycle %d is not in the recording", cycle)
}

// LastRun leaves out the controller's earlier runs.
func (r *Recording) LastRun() *Recording { return r.only(r.blocks[len(r.blocks)-1].Run) }

func (r *Recording) only(run int64) *Recording {
	return &Recording{blocks: slices.DeleteFunc(slices.Clone(r.blocks), func(b block) bool { return b.Run != run })}
}

// Has reports whether it reaches a cycle of a run.
func (r *Recording) Has(run int64, cycle uint64) bool {
	return r.blocks[len(r.blocks)-1].Run == run && r.Last() >= cycle
}

// Last returns the number of the last cycle.
func (r *Recording) Last() uint64 { return r.blocks[len(r.blocks)-1].last() }

// Nearest returns the first recorded cycle from the given one on, or 0.
func (r *Recording) Nearest(cycle uint64) uint64 {
	for _, b := range r.blocks {
		if !b.isCheckpoint() && b.last() >= cycle {
			return max(cycle, b.After+1)
		}
	}
	return 0
}

// Simulated reports whether the run that has a cycle, or the last for 0, had simulated devices.
func (r *Recording) Simulated(cycle uint64) bool {
	blocks, err := r.leadingTo(cmp.Or(cycle, r.Last()))
	if err != nil {
		return false
	}
	c, _ := blocks[0].checkpoint() // a replay says what is wrong with it
	return c.Version.Simulated
}
