package record

import (
	"slices"
	"time"

	"takt/programs"
	"takt/runtime/project"
	"takt/scan"
)

const (
	batchTime      = 500 * time.Millisecond // what a crash can lose
	batchSize      = 64 << 10
	checkpointTime = time.Minute
	retryTime      = 2 * time.Second // after a gap
	backlog        = 64              // blocks that may wait for the disk
)

// A Recorder is the scan's end of a Writer. It never waits: if the disk falls behind, it leaves
// cycles out, and begins again with a checkpoint. Only the scan's goroutine may use it.
type Recorder struct {
	w       *Writer
	run     int64
	tracker tracker
	batch   batch
	after   uint64        // cycles before the batch
	began   time.Duration // of the batch

	checkpointAt time.Duration
	bytes        int64 // since then
	inGap        bool
}

// NewRecorder is for an engine that has not run yet.
func NewRecorder(w *Writer, build *project.Build, retained []scan.Assignment) *Recorder {
	r := newRecorder(w)
	r.send(job{header: header{Run: r.run}, state: func() checkpoint { return checkpoint{Version: versionOf(build, nil, retained)} }})
	return r
}

func newRecorder(w *Writer) *Recorder { return &Recorder{w: w, run: time.Now().UnixNano()} }

// Cycle is for after each step. The build is the one that runs from now on.
func (r *Recorder) Cycle(in *scan.Input, reload Reload, out *scan.Output, e *scan.Engine, build *project.Build) {
	digest := r.tracker.note(e, out)
	faulted, unrepeatable := faults(out)
	if r.inGap || unrepeatable {
		r.flush(faulted)
		if r.inGap = true; unrepeatable || in.Time-r.checkpointAt >= retryTime {
			r.checkpoint(in.Time, e, build)
		}
		return
	}
	r.batch.add(in, reload, digest)
	if faulted == "" && in.Time-r.began < batchTime && len(r.batch.data) < batchSize {
		return
	}
	r.began, r.bytes = in.Time, r.bytes+int64(len(r.batch.data))
	r.flush(faulted)
	if age := in.Time - r.checkpointAt; age >= checkpointTime || r.bytes >= r.w.segmentSize || age >= retryTime && r.w.failing.Load() {
		r.checkpoint(in.Time, e, build)
	}
}

// faults names a program that faulted. One that the watchdog stopped would not do so in a replay.
func faults(out *scan.Output) (program string, unrepeatable bool) {
	for i := range out.Events {
		if e := &out.Events[i]; e.Kind == scan.Faulted {
			program, unrepeatable = e.Source, unrepeatable || programs.IsWatchdog(e.Message)
		}
	}
	return program, unrepeatable || slices.ContainsFunc(out.Replies, func(r scan.Reply) bool { return r.Err != nil && programs.IsWatchdog(r.Err.Error()) })
}

func (r *Recorder) send(j job) bool {
	select {
	case r.w.jobs <- j:
		return true
	default:
		return false
	}
}

func (r *Recorder) flush(faulted string) {
	if r.batch.cycles > 0 {
		r.inGap = !r.send(job{header: header{Run: r.run, After: r.after, Cycles: r.batch.cycles}, data: r.batch.data})
		r.after, r.batch = r.after+uint64(r.batch.cycles), batch{data: r.w.spareBuffer()}
	}
	if faulted != "" {
		r.send(job{faulted: faulted})
	}
}

func (r *Recorder) checkpoint(now time.Duration, e *scan.Engine, build *project.Build) {
	if r.checkpointAt, r.bytes = now, 0; len(r.w.jobs) > backlog/2 {
		return
	}
	engine, set, since := e.Save(), build.Set.Save(), r.tracker.since()
	r.after = e.Cycles()
	r.inGap = !r.send(job{header: header{Run: r.run, After: r.after}, state: func() checkpoint {
		return checkpoint{versionOf(build, nil, nil), engine(), set(), since, now}
	}})
}

// Sync hands over the cycles so far. The channel closes when they are written, or given up.
func (r *Recorder) Sync() <-chan struct{} {
	done := make(chan struct{})
	if r.flush(""); !r.send(job{done: done}) {
		close(done)
	}
	return done
}

// Run tells this run from the others in a recording. Any goroutine may call it.
func (r *Recorder) Run() int64 { return r.run }
