package serial

import (
	"bytes"
	"cmp"
	"errors"
	"time"

	"takt/io/wire"
)

// An Exchange is one request and its reply.
type Exchange struct {
	Request   []byte
	ReplySize int           // bytes, at most
	Silence   time.Duration // that the protocol wants between its frames and any others

	// Find looks for a whole, valid reply, and returns its bounds, or 0, 0. It is nil if no reply comes.
	Find func(received []byte) (start, end int)
	// Describe puts the request or its reply into words, for the trace.
	Describe func(frame []byte, isReply bool) string

	Query     bool          // it changes nothing, and so may be sent again
	Mirrors   bool          // the right reply is a copy of the request
	Anonymous bool          // the reply does not say which device it is from
	Rest      time.Duration // that the device needs after a request without a reply

	// Flush is for a protocol whose requests have no mark at their beginning, so that a device takes
	// all that it has heard for a part of the next. It is sent first if the line has carried
	// a request that has no Flush, or noise, or if an exchange has failed. It gets no reply.
	Flush *Exchange
}

// A Station is one device on a line.
type Station struct {
	Line     *Line
	Counters wire.Counters
	// Turnaround is how long the device may take to begin a reply.
	Turnaround time.Duration

	name      string
	roundTrip time.Duration     // the longest of late
	owed      time.Time         // when the first request went out that is still unanswered
	owedFor   []byte            // that request, unless others have followed
	replies   map[string][]byte // the last reply to each query
}

// Station returns a new station.
func (l *Line) Station(name string) *Station {
	s := &Station{Line: l, name: name, Turnaround: 250 * time.Millisecond, replies: map[string][]byte{}}
	s.Counters.Parent = &l.Counters
	return s
}

// slack covers a USB adapter, which holds bytes back for up to 16 ms at a time, and the scheduler.
const slack = 50 * time.Millisecond

// Timeout returns the time allowed for an exchange of that many bytes in all.
func (s *Station) Timeout(bytes int) time.Duration {
	return s.Line.Duration(bytes) + cmp.Or(s.Line.Timeout, s.Turnaround+slack)
}

// Errors that point at the echo setting.
var (
	ErrEcho   = errors.New("the line seems to echo what is sent; set echo: true on the bus")
	errNoEcho = errors.New("the line does not echo what is sent; check the wiring, or leave out echo")
)

// Exchange sends a request and returns its reply, which is valid until the next exchange.
//
// These protocols do not number their frames, so a reply to an earlier request can pass for the
// reply to this one. Against that the line stays quiet for a time after a time-out, and again
// after the reply that follows, which may have been the late one. A query whose reply is in doubt
// is sent again.
func (s *Station) Exchange(x *Exchange) ([]byte, error) {
	mayBeLate := !s.owed.IsZero() && !bytes.Equal(x.Request, s.owedFor)
	reply, err := s.attempt(x)
	if err == nil && x.Query && (mayBeLate || s.mayBeRepeat(x.Request, reply)) {
		s.Line.busyUntil = latest(s.Line.busyUntil, time.Now().Add(s.backlogTime(x)))
		reply, err = s.attempt(x)
	}
	if err != nil || x.Find == nil {
		return nil, err
	}
	l := s.Line
	l.previous, l.previousReply = append(l.previous[:0], x.Request...), append(l.previousReply[:0], reply...)
	if last, known := s.replies[string(x.Request)]; x.Query && (!known || !bytes.Equal(last, reply)) {
		s.replies[string(x.Request)] = append(last[:0], reply...)
	}
	return l.previousReply, nil
}

// mayBeRepeat reports whether a reply is news for this query, but just what the one before got.
func (s *Station) mayBeRepeat(request, reply []byte) bool {
	l := s.Line
	return bytes.Equal(reply, l.previousReply) && !bytes.Equal(request, l.previous) && !bytes.Equal(reply, s.replies[string(request)])
}

// backlogTime is how long to wait for replies that may still be on their way. A line that repeats
// frames lets the master run ahead unawares, as long as the replies look alike.
func (s *Station) backlogTime(x *Exchange) time.Duration {
	if time.Since(s.Line.repeatedAt) < time.Minute {
		return 4 * s.Timeout(len(x.Request)+x.ReplySize)
	}
	return 2 * cmp.Or(s.roundTrip, s.Timeout(len(x.Request)+x.ReplySize))
}

// prepare waits until a request may be sent.
func (s *Station) prepare(x *Exchange, patience time.Duration) error {
	l := s.Line
	stray, err := l.awaitSilence(max(x.Silence, l.silence), patience)
	s.noise(stray)
	if l.silence = x.Silence; err != nil || x.Flush == nil || !l.cluttered || l.Hasty {
		return err
	}
	if err := l.send(x.Flush.Request); err != nil {
		return err
	}
	s.carried("tx", x.Flush, x.Flush.Request)
	l.cluttered, l.busyUntil = false, l.lastHeard.Add(x.Flush.Rest)
	if l.Echo {
		_, _ = s.receive(x.Flush, time.Now().Add(patience)) // the request meets any failure too
	}
	stray, err = l.awaitSilence(x.Silence, patience)
	s.noise(bytes.TrimPrefix(stray, x.Flush.Request)) // an echo that nobody expects is named at the request
	return err
}

func (s *Station) attempt(x *Exchange) ([]byte, error) {
	l, timeout := s.Line, s.Timeout(len(x.Request)+x.ReplySize)
	if err := s.prepare(x, timeout); err != nil {
		return nil, err
	}
	sent := time.Now()
	l.cluttered = l.cluttered || x.Flush == nil
	if err := l.send(x.Request); err != nil {
		return nil, err
	}
	s.Counters.Add(wire.Requests, 1)
	s.carried("tx", x, x.Request)
	if x.Find == nil && !l.Echo {
		l.busyUntil = l.lastHeard.Add(x.Rest)
		return nil, nil
	}
	reply, err := s.receive(x, sent.Add(timeout))
	now := time.Now()
	switch {
	case err != nil && l.Hasty:
		s.failed(err)
	case err != nil:
		s.failed(err)
		s.owe(x, sent)
		l.cluttered = true // the request may have lost its end
		if l.busyUntil = now.Add(timeout); x.Anonymous {
			l.busyUntil = now.Add(3 * timeout) // any station could take the late reply for its own
		}
	case x.Find == nil:
		l.busyUntil = now.Add(x.Rest)
	case !s.owed.IsZero():
		l.busyUntil, s.owed = now.Add(min(now.Sub(s.owed), 3*timeout)+slack/5), time.Time{}
	default:
		s.roundTrip = max(now.Sub(sent), s.roundTrip-s.roundTrip/8)
	}
	return reply, err
}

func (s *Station) owe(x *Exchange, sent time.Time) {
	if s.owed.IsZero() {
		s.owed, s.owedFor = sent, append(s.owedFor[:0], x.Request...)
	} else if !bytes.Equal(x.Request, s.owedFor) {
		s.owedFor = s.owedFor[:0]
	}
}

func (s *Station) receive(x *Exchange, deadline time.Time) ([]byte, error) {
	l, awaitingEcho := s.Line, s.Line.Echo
	for heard := true; heard; {
		var err error
		if heard, err = l.read(deadline); err != nil {
			return nil, err
		}
		heard = heard && time.Now().Before(deadline)
		if awaitingEcho {
			before, after, found := bytes.Cut(l.buf, x.Request)
			if !found {
				continue
			}
			s.noise(before)
			l.buf, awaitingEcho = l.buf[:copy(l.buf, after)], false
		}
		if x.Find == nil {
			return nil, nil
		}
		start, end := x.Find(l.buf)
		for more := true; more && end-start == 1; { // a single byte has no check, and may be the beginning of noise
			if more, err = l.read(time.Now().Add(l.Duration(3))); err != nil {
				return nil, err
			}
			more = more && time.Now().Before(deadline)
			start, end = x.Find(l.buf)
		}
		if end > 0 {
			return s.accept(x, start, end)
		}
	}
	return nil, s.diagnose(x, awaitingEcho)
}

func (s *Station) accept(x *Exchange, start, end int) ([]byte, error) {
	l := s.Line
	if !l.Echo && (bytes.Contains(l.buf[:start], x.Request) || !x.Mirrors && bytes.Equal(l.buf[start:end], x.Request)) {
		return nil, ErrEcho
	}
	s.noise(l.buf[:start])
	s.carried("rx", x, l.buf[start:end])
	s.noise(l.buf[end:])
	return l.buf[start:end], nil
}

// diagnose explains an exchange that ran out of time.
func (s *Station) diagnose(x *Exchange, awaitingEcho bool) error {
	switch l := s.Line; {
	case awaitingEcho:
		return errNoEcho
	case len(l.buf) == 0:
		return wire.ErrTimeout
	case !l.Echo && bytes.Contains(l.buf, x.Request):
		return ErrEcho
	}
	return wire.ErrCorrupt
}

func (s *Station) failed(err error) {
	if errors.Is(err, wire.ErrCorrupt) {
		s.Counters.Add(wire.ChecksumErrors, 1)
	} else if !errors.As(err, new(wire.LinkError)) {
		s.Counters.Add(wire.Timeouts, 1)
	}
	s.trace("!", s.Line.buf, err.Error())
}

func (s *Station) carried(direction string, x *Exchange, frame []byte) {
	s.Counters.Add(wire.BusyTime, int64(s.Line.Duration(len(frame))))
	if s.Line.Trace.On() {
		s.trace(direction, frame, x.Describe(frame, direction == "rx"))
	}
}

func (s *Station) noise(data []byte) {
	if l := s.Line; len(l.previousReply) > 1 && bytes.Contains(data, l.previousReply) {
		l.repeatedAt = time.Now()
	}
	if len(data) > 0 {
		s.Line.cluttered = true
		s.Counters.Add(wire.Noise, int64(len(data)))
		s.trace("!", data, "noise")
	}
}

func (s *Station) trace(direction string, data []byte, meaning string) {
	if s.Line.Trace.On() {
		s.Line.Trace.Add(wire.Frame{Device: s.name, Direction: direction, Data: show(data), Meaning: meaning})
	}
}
