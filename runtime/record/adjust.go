package record

import (
	"slices"

	"takt/scan"
)

// largestSegment is how many bytes of cycles may follow one checkpoint.
const largestSegment = 8 << 20

// SetFlight gives the flight recorder a limit on its size. With 0 it is off, and its files stay.
// The Recorder must then be told the new SegmentSize.
func (w *Writer) SetFlight(dir string, limit int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	const trouble = "the flight recorder cannot write"
	switch {
	case limit > 0 && w.flight != nil:
		w.flight.limit = limit
	case limit > 0:
		w.flight = &flight{dir: dir, limit: limit}
		w.outlets = append(w.outlets, &outlet{sink: w.flight, name: trouble, broken: true}) // until the first checkpoint
	case w.flight != nil:
		_ = w.flight.close() // nobody wants its cycles any more
		w.journal.Trouble("recorder", trouble, nil)
		w.outlets, w.flight = slices.DeleteFunc(w.outlets, func(o *outlet) bool { return o.name == trouble }), nil
	}
	if w.segmentSize = int64(min(len(w.outlets), 1)) * largestSegment; limit > 0 {
		w.segmentSize = min(largestSegment, limit/8)
	}
}

// JoinRecorder is NewRecorder for an engine that has run. It begins with a checkpoint after the next cycle.
func JoinRecorder(w *Writer, e *scan.Engine) *Recorder {
	r := newRecorder(w)
	r.inGap, r.checkpointAt = true, -retryTime
	r.tracker.grow(e.Layout())
	for id := range e.Layout().All() {
		r.tracker.tags[id].last = e.Sample(id)
	}
	return r
}

// Resize is for a Recorder with a forwarder. It makes a checkpoint after the next cycle.
func (r *Recorder) Resize(segmentSize int64) {
	r.w.segmentSize = segmentSize
	r.began, r.checkpointAt = -batchTime, -checkpointTime
}

// Close hands over the last cycles, and closes the Writer. It may wait, so it is for when the scan has let go.
func (r *Recorder) Close() {
	r.Sync()
	r.w.Close()
}
