package record

// A Piece is one job for a Writer in another process.
type Piece struct {
	Header  header
	Content []byte
	Faulted string // a program whose last cycles are to be kept
}

// NewForwarder returns a Writer that passes its work on, for Take. Pass returns what Take did.
func NewForwarder(segmentSize int64, pass func(Piece) (failing bool)) *Writer {
	w := newWriter(segmentSize)
	w.pass = pass
	go w.run()
	return w
}

// SegmentSize is for NewForwarder. It is 0 if nothing is recorded.
func (w *Writer) SegmentSize() int64 { return w.segmentSize }

// Take writes a piece, and reports whether the writer is waiting for a checkpoint.
func (w *Writer) Take(p Piece) (failing bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	defer w.journal.Recover("recorder")
	if p.Faulted != "" {
		w.keep(p.Faulted)
	} else {
		w.write(p.Header, p.Content)
	}
	return w.failing.Load()
}
