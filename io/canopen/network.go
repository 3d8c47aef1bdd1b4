package canopen

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"takt/io/can"
	"takt/io/wire"
)

// Settings describe a master.
type Settings struct {
	Cycle     time.Duration
	Timeout   time.Duration // for an SDO reply; 0 is the default
	Heartbeat time.Duration // of the master; 0 is none
	Master    int           // the master's own number, for its heartbeat
}

// A Network is the master on one bus. It is safe for all goroutines.
type Network struct {
	Settings
	wire.Monitor

	dial     func() (can.Port, error)
	nodes    members
	handlers [idCount]atomic.Pointer[handler]
	cycles   chan struct{}
	epoch    time.Time    // long before the first frame
	heard    atomic.Int64 // when, since epoch
	wrote    atomic.Int64 // when an output or a setting was last sent
	refused  atomic.Int64 // frames that the adapter has not sent
	outputs  turnstile    // held while RPDOs and their SYNC go out, so that no other set comes between

	mu      sync.Mutex // guards what follows, and sending
	session *session
	users   int
	freeAt  time.Time // no SDO request before this
}

// A turnstile is a lock whose holder may wait for the bus. Virtual time stands still behind a sync.Mutex.
type turnstile chan struct{}

func (t turnstile) Lock()   { t <- struct{}{} }
func (t turnstile) Unlock() { <-t }

// A handler takes the frames of one identifier, on the receiving goroutine.
type handler struct {
	node   *Node // or nil
	handle func(f can.Frame)
}

// A session lasts from opening the port to its failure.
type session struct {
	port    can.Port
	bitrate int
	ended   chan struct{}
}

// NewNetwork returns a master that is not open yet.
func NewNetwork(s Settings, dial func() (can.Port, error)) *Network {
	s.Timeout = cmp.Or(s.Timeout, 100*time.Millisecond)
	return &Network{Settings: s, dial: dial, cycles: make(chan struct{}, 1), outputs: make(turnstile, 1), epoch: time.Now().Add(-time.Hour)}
}

// Open opens the port, unless another user has. Each Open that succeeds needs its Close.
func (n *Network) Open() error {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.session == nil {
		port, err := n.dial()
		if err != nil {
			return err
		}
		n.session = &session{port, port.Bitrate(), make(chan struct{})}
		n.wrote.Store(0)
		go n.receive(n.session)
		go n.keepTime(n.session)
	}
	n.users++
	return nil
}

// Close closes the port once its last user is done.
func (n *Network) Close() {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.users--; n.users == 0 && n.session != nil {
		n.end()
		for _, node := range n.nodes.all() {
			node.forget() // or the pause would count as their silence
		}
	}
}

func (n *Network) end() {
	close(n.session.ended)
	_ = n.session.port.Close() // it has failed already, or we are done with it
	n.session = nil
}

// fail ends a session, and with it every node's connection. Frames that wait to go out are
// dropped, or an old output would be carried out when the bus is back.
func (n *Network) fail(s *session, why error) error {
	n.mu.Lock()
	current := s == n.session
	if current {
		if errors.Is(why, can.ErrFull) || errors.Is(why, can.ErrBusOff) {
			s.port.Flush()
		}
		n.end()
	}
	n.mu.Unlock()
	err := wire.LinkError{Err: why}
	for _, node := range n.nodes.all() {
		if current {
			node.lose(err)
		}
	}
	return err
}

func (n *Network) listen(id uint32, node *Node, handle func(can.Frame)) {
	if handle == nil {
		n.handlers[id].Store(nil)
	} else {
		n.handlers[id].Store(&handler{node, handle})
	}
}

func (n *Network) receive(s *session) {
	defer wire.Catch(func(bug wire.Bug) { _ = n.fail(s, bug) })
	for {
		f, err := s.port.Receive()
		if err == nil {
			n.dispatch(f, s.bitrate)
		} else if warning, ok := errors.AsType[can.Warning](err); ok {
			if warning == can.NotSent {
				n.refused.Add(1)
			}
			n.Counters.Add(wire.ChecksumErrors, 1)
			n.Trace.Add(wire.Frame{Direction: "!", Meaning: string(warning)})
		} else {
			_ = n.fail(s, err) // the nodes have been told
			return
		}
	}
}

func (n *Network) dispatch(f can.Frame, bitrate int) {
	n.heard.Store(n.now())
	var h *handler
	if !f.IsExtended && !f.IsRemote {
		h = n.handlers[f.ID].Load()
	}
	if h == nil {
		n.note(nil, "rx", f, bitrate)
		n.Counters.Add(wire.Noise, 1)
		return
	}
	n.note(h.node, "rx", f, bitrate)
	h.handle(f)
}

func (n *Network) note(node *Node, direction string, f can.Frame, bitrate int) {
	counters, name := &n.Counters, ""
	if node != nil {
		counters, name = &node.Counters, node.name
	}
	counters.Add(wire.BusyTime, int64(can.Duration(f, bitrate)))
	if n.Trace.On() {
		n.Trace.Add(wire.Frame{Device: name, Direction: direction, Data: can.Format(f), Meaning: describe(f)})
	}
}

var errClosed = errors.New("the bus is not open")

// send rides out a full queue only while other frames show that the bus is alive.
func (n *Network) send(node *Node, f can.Frame) error {
	const patience = 50
	for attempt := 0; ; attempt++ {
		n.mu.Lock()
		s, err := n.session, errClosed
		if s != nil {
			n.note(node, "tx", f, s.bitrate)
			err = s.port.Send(f)
		}
		n.mu.Unlock()
		switch {
		case err == nil:
			return nil
		case s == nil:
			return wire.LinkError{Err: err}
		case !errors.Is(err, can.ErrFull) || attempt == patience || n.silentFor() > n.Timeout:
			return n.fail(s, err)
		}
		time.Sleep(max(can.Duration(f, s.bitrate), time.Millisecond))
	}
}

// now follows the monotonic clock, so that setting the wall clock is no silence.
func (n *Network) now() int64 { return int64(time.Since(n.epoch)) }

func (n *Network) silentFor() time.Duration { return time.Duration(n.now() - n.heard.Load()) }

// pace holds requests to a third of the bus's time, so that neither they nor their replies
// pile up when many nodes are asked at once.
func (n *Network) pace(f can.Frame) {
	n.mu.Lock()
	wait := max(time.Until(n.freeAt), 0)
	if n.session != nil {
		n.freeAt = time.Now().Add(wait + 3*can.Duration(f, n.session.bitrate))
	}
	n.mu.Unlock()
	time.Sleep(wait)
}

// noteWrite marks a frame that must not arrive late.
func (n *Network) noteWrite() { n.wrote.Store(n.now()) }

// checkSilence is called after a time-out. If a write has gone into a bus that has been silent
// ever since, it probably still waits in the queue, which need not be full yet.
func (n *Network) checkSilence() error {
	n.mu.Lock()
	s := n.session
	n.mu.Unlock()
	if s != nil && n.wrote.Load() >= n.heard.Load() && n.wrote.Load() != 0 && n.silentFor() > 2*n.Timeout {
		return n.fail(s, can.ErrFull)
	}
	return nil
}
