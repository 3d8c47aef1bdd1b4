package canopen

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"takt/io/can"
	"takt/io/wire"
)

// A Node is one device on a Network. One goroutine makes its requests.
type Node struct {
	Counters wire.Counters
	Timeout  time.Duration // for an SDO reply

	net  *Network
	name string
	id   uint32

	replies  chan can.Frame
	previous Address // of the last transfer that was answered
	twins    int     // rises with replies that come twice
	backlog  backlog

	supervision
	device atomic.Pointer[Device] // that hears of it

	mu       sync.Mutex // guards supervision and requests
	requests []*request
	wantSync atomic.Bool
}

// A request is a remote frame that is sent regularly.
type request struct {
	frame  can.Frame
	period time.Duration
	metronome
}

// ID returns the node's number.
func (n *Node) ID() int { return int(n.id) }

// Network returns the node's bus.
func (n *Node) Network() *Network { return n.net }

func (n *Node) send(f can.Frame) error { return n.net.send(n, f) }

// lose ends all that goes on with a running node.
func (n *Node) lose(why error) {
	n.forget()
	n.onLost(why)
}

func (n *Node) forget() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.started, n.running, n.paused, n.requests, n.retries = false, false, false, nil, 0
	n.wantSync.Store(false)
}

// tick does what is due in a cycle, and reports whether the node needs a SYNC.
func (n *Node) tick(now time.Time) bool {
	var due []can.Frame
	n.mu.Lock()
	for _, r := range n.requests {
		if r.due(now, r.period, n.net.Cycle) {
			due = append(due, r.frame)
		}
	}
	n.mu.Unlock()
	for _, f := range due {
		_ = n.send(f) // a failure of the bus reaches the node through lose
	}
	n.resume(now)
	n.onCycle(now)
	if err := n.checkHeard(now); err != nil {
		n.lose(err)
	}
	return n.wantSync.Load()
}

func (n *Node) requestEvery(id uint32, length int, period time.Duration) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.requests = slices.DeleteFunc(n.requests, func(r *request) bool { return r.frame.ID == id })
	n.requests = append(n.requests, &request{frame: can.Frame{ID: id, IsRemote: true, Length: uint8(length)}, period: period})
}
