package chaos

import (
	"io"
	"os"
	"slices"
	"sync"
	"time"
)

// A queue carries things to one reader, each at its own time.
type queue[T any] struct {
	mu      sync.Mutex
	items   []timed[T]
	endsAt  time.Time // zero while it is to stay open
	changed chan struct{}
	timer   *time.Timer
}

type timed[T any] struct {
	at   time.Time
	item T
}

func newQueue[T any]() *queue[T] {
	return &queue[T]{changed: make(chan struct{}, 1), timer: time.NewTimer(never)}
}

func (q *queue[T]) put(item T, delay time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	at, i := time.Now().Add(delay), len(q.items)
	for i > 0 && q.items[i-1].at.After(at) {
		i--
	}
	q.items = slices.Insert(q.items, i, timed[T]{at, item})
	q.wake()
}

// end makes the queue end after a delay. Until then, another call can move the end.
func (q *queue[T]) end(delay time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !isPast(q.endsAt) {
		q.endsAt = time.Now().Add(delay)
		q.wake()
	}
}

func (q *queue[T]) hasEnded() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return isPast(q.endsAt)
}

func (q *queue[T]) wake() {
	select {
	case q.changed <- struct{}{}:
	default:
	}
}

// take waits for the next item. A zero deadline is none.
func (q *queue[T]) take(deadline time.Time) (item T, err error) {
	for {
		q.mu.Lock()
		next := q.endsAt
		if len(q.items) > 0 && (next.IsZero() || !q.items[0].at.After(next)) {
			if next = q.items[0].at; isPast(next) {
				item, q.items = q.items[0].item, q.items[1:]
				q.mu.Unlock()
				return item, nil
			}
		}
		q.mu.Unlock()
		switch {
		case isPast(next):
			return item, io.EOF
		case isPast(deadline):
			return item, os.ErrDeadlineExceeded
		case next.IsZero() || !deadline.IsZero() && deadline.Before(next):
			next = deadline
		}
		q.sleep(next)
	}
}

// sleep ends at a time, unless that is zero, or when the queue changes.
func (q *queue[T]) sleep(until time.Time) {
	if until.IsZero() {
		<-q.changed
		return
	}
	q.timer.Reset(time.Until(until))
	select {
	case <-q.changed:
	case <-q.timer.C:
	}
}

func isPast(t time.Time) bool { return !t.IsZero() && !t.After(time.Now()) }

// A stream is the controller's end of a byte stream: a serial port, or a TCP connection.
type stream struct {
	*queue[[]byte]
	world    *world
	hear     func(data []byte) error // called with the world locked
	rest     []byte
	deadline time.Time
}

func newStream(w *world) *stream { return &stream{queue: newQueue[[]byte](), world: w} }

func (s *stream) Read(buf []byte) (n int, err error) {
	if len(s.rest) == 0 {
		s.rest, err = s.take(s.deadline)
	}
	n = copy(buf, s.rest)
	s.rest = s.rest[n:]
	return n, err
}

func (s *stream) Write(data []byte) (int, error) {
	s.world.Lock()
	defer s.world.Unlock()
	if err := s.hear(slices.Clone(data)); err != nil {
		return 0, err
	}
	return len(data), nil
}

func (s *stream) SetReadDeadline(t time.Time) error {
	s.deadline = t
	return nil
}

func (s *stream) Close() error {
	s.end(0)
	return nil
}
