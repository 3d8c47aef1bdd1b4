package record

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"takt/internal/stored"
	"takt/runtime/journal"
	"takt/scan"
)

// A job is one of four things.
type job struct {
	header
	data    []byte
	state   func() checkpoint
	faulted string
	done    chan struct{}
}

// A sink is where blocks go.
type sink interface {
	write(h header, block []byte) error
	close() error
}

// A Writer does all the recorder's slow work, on a goroutine of its own.
type Writer struct {
	jobs        chan job
	spare       chan []byte
	ended       chan struct{}
	failing     atomic.Bool // a sink waits for a checkpoint
	segmentSize int64
	simulated   bool

	pass func(Piece) (failing bool)

	mu      sync.Mutex // guards what follows
	journal *journal.Journal
	flight  *flight
	outlets []*outlet
	packer  packer
}

type outlet struct {
	sink
	name   string
	last   header
	broken bool
}

// Options say where to record.
type Options struct {
	Dir   string // of the flight recorder
	Limit int64  // on its size; 0 turns it off
	File  string // for the whole run, or ""; it must not exist
}

// NewWriter starts a writer. Close ends it.
func NewWriter(opts Options, j *journal.Journal) (*Writer, error) {
	w := newWriter(0)
	w.journal, w.pass = j, w.Take
	if opts.File != "" {
		f, err := create(opts.File)
		if errors.Is(err, os.ErrExist) {
			return nil, fmt.Errorf("%s exists already; name a new file for the recording", opts.File)
		} else if err != nil {
			return nil, fmt.Errorf("cannot record: %w", err)
		}
		w.outlets = append(w.outlets, &outlet{sink: f, name: opts.File + " cannot be written"})
	}
	w.SetFlight(opts.Dir, opts.Limit)
	go w.run()
	return w, nil
}

func newWriter(segmentSize int64) *Writer {
	return &Writer{jobs: make(chan job, backlog), spare: make(chan []byte, 4), ended: make(chan struct{}), segmentSize: segmentSize}
}

// MarkSimulated marks the recording as that of a simulation. It comes before the Recorder is made.
func (w *Writer) MarkSimulated() { w.simulated = true }

func (w *Writer) spareBuffer() []byte {
	select {
	case buffer := <-w.spare:
		return buffer[:0]
	default:
		return nil
	}
}

func (w *Writer) run() {
	defer close(w.ended)
	for j := range w.jobs {
		w.do(j)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, o := range w.outlets {
		if err := o.close(); err != nil {
			w.journal.Trouble("recorder", o.name, err)
		}
	}
}

func (w *Writer) do(j job) {
	switch {
	case j.done != nil:
		close(j.done)
	case j.faulted != "":
		w.pass(Piece{Faulted: j.faulted})
	case j.state != nil:
		c := j.state()
		c.Version.Simulated = w.simulated
		w.failing.Store(w.pass(Piece{Header: j.header, Content: toGob(c)}))
	default:
		w.failing.Store(w.pass(Piece{Header: j.header, Content: j.data}))
		select {
		case w.spare <- j.data:
		default:
		}
	}
}

func (w *Writer) write(h header, content []byte) {
	block, failing := w.packer.pack(h, content), false
	for _, o := range w.outlets {
		if !o.broken || h.isCheckpoint() {
			w.writeTo(o, h, block)
		}
		failing = failing || o.broken
	}
	w.failing.Store(failing)
}

func (w *Writer) writeTo(o *outlet, h header, block []byte) {
	err := o.write(h, block)
	w.journal.Trouble("recorder", o.name, err)
	if o.broken = err != nil; o.broken {
		return
	}
	if h.After > o.last.last() {
		w.journal.Event(scan.Event{Kind: scan.Warning, Source: "recorder", Message: fmt.Sprintf("cycles %d to %d are not recorded", o.last.last()+1, h.After)})
	}
	o.last = h
}

func (w *Writer) keep(program string) {
	if w.flight == nil {
		return
	}
	if path, err := w.flight.keep(program); err != nil {
		w.journal.Event(scan.Event{Kind: scan.Warning, Source: "recorder", Message: "the cycles before the fault cannot be kept: " + err.Error()})
	} else if path != "" {
		w.journal.Event(scan.Event{Kind: scan.Info, Source: "recorder", Message: "the cycles that led up to it are in " + path})
	}
}

// Close writes what waits, unless the disk hangs.
func (w *Writer) Close() {
	close(w.jobs)
	select {
	case <-w.ended:
	case <-time.After(10 * time.Second):
	}
}

// A file is a recording that grows. After a failed write it is as it was before.
type file struct {
	*os.File
	size int64
}

func create(path string) (*file, error) {
	f, err := stored.Create(path)
	return &file{File: f}, err
}

func (f *file) write(_ header, block []byte) error {
	if f.size == 0 {
		block = append([]byte(firstLine), block...)
	}
	if _, err := f.WriteAt(block, f.size); err != nil {
		_ = f.Truncate(f.size) // or the next block will cover it
		return err
	}
	f.size += int64(len(block))
	return nil
}

func (f *file) close() error { return errors.Join(f.Sync(), f.Close()) }
