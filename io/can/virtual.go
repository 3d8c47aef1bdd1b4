package can

import (
	"net"
	"slices"
	"sync"
)

// A Responder is a simulated node.
type Responder interface {
	// HearFrame takes a frame from the bus.
	HearFrame(f Frame)
	// Outgoing returns the frames that it has to send, and forgets them.
	Outgoing() []Frame
}

// A Virtual is a bus within the process, on which frames take no time.
type Virtual struct {
	bitrate int
	lock    sync.Locker // guards the nodes, and this
	nodes   []Responder
	ports   []*virtualPort
}

// NewVirtual returns a bus. The nodes are only ever called with the lock held.
func NewVirtual(bitrate int, lock sync.Locker, nodes ...Responder) *Virtual {
	return &Virtual{bitrate: bitrate, lock: lock, nodes: nodes}
}

// SetNodes replaces the nodes. Call it with the lock held.
func (v *Virtual) SetNodes(nodes ...Responder) { v.nodes = nodes }

// Pump carries what the nodes have to send. Call it with the lock held, after time has passed for them.
func (v *Virtual) Pump() {
	for busy := true; busy; {
		busy = false
		for _, n := range v.nodes {
			for _, f := range n.Outgoing() {
				busy = true
				v.carry(f, n)
			}
		}
	}
	for _, p := range v.ports {
		if len(p.heard) > 0 {
			p.relay(p.heard)
			p.heard = p.heard[:0]
		}
	}
}

func (v *Virtual) carry(f Frame, from any) {
	for _, n := range v.nodes {
		if n != from {
			n.HearFrame(f)
		}
	}
	for _, p := range v.ports {
		if p != from {
			p.hear(f)
		}
	}
}

// Open returns a new port on the bus.
func (v *Virtual) Open() Port {
	v.lock.Lock()
	defer v.lock.Unlock()
	p := &virtualPort{bus: v, frames: make(chan Frame, 4096)}
	v.ports = append(v.ports, p)
	return p
}

type virtualPort struct {
	bus    *Virtual
	frames chan Frame

	relay func([]Frame) // takes the place of Receive, if it is set
	heard []Frame       // for it, since the last Pump
}

func (p *virtualPort) relayTo(relay func([]Frame)) {
	p.bus.lock.Lock()
	defer p.bus.lock.Unlock()
	p.relay = relay
}

func (p *virtualPort) hear(f Frame) {
	if p.relay != nil {
		p.heard = append(p.heard, f)
		return
	}
	select {
	case p.frames <- f:
	default: // an overrun, as in a real controller
	}
}

func (p *virtualPort) Receive() (Frame, error) {
	f, open := <-p.frames
	if !open {
		return f, net.ErrClosed
	}
	return f, nil
}

func (p *virtualPort) Send(f Frame) error {
	p.bus.lock.Lock()
	defer p.bus.lock.Unlock()
	if !slices.Contains(p.bus.ports, p) {
		return net.ErrClosed
	}
	p.bus.carry(f, p)
	p.bus.Pump()
	return nil
}

func (p *virtualPort) Flush()       {}
func (p *virtualPort) Bitrate() int { return p.bus.bitrate }

func (p *virtualPort) Close() error {
	p.bus.lock.Lock()
	defer p.bus.lock.Unlock()
	if i := slices.Index(p.bus.ports, p); i >= 0 {
		p.bus.ports = slices.Delete(p.bus.ports, i, i+1)
		close(p.frames)
	}
	return nil
}
