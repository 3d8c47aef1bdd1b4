package canopen

import (
	"slices"
	"sync/atomic"
	"time"

	"takt/io/can"
)

// members are the nodes of a network. They change under its outputs lock, and any goroutine may read them.
type members struct{ list atomic.Pointer[[]*Node] }

func (m *members) all() []*Node {
	if list := m.list.Load(); list != nil {
		return *list
	}
	return nil
}

// Node adds a node.
func (n *Network) Node(name string, id int) *Node {
	node := n.Newcomer(name, id)
	node.join()
	return node
}

// Newcomer returns a node that is added only when its Device connects. Until then, another may have its number.
func (n *Network) Newcomer(name string, id int) *Node {
	node := &Node{net: n, name: name, id: uint32(id), Timeout: n.Timeout, replies: make(chan can.Frame, 16)}
	node.states, node.pausing = make(chan State, 1), make(turnstile, 1)
	node.Counters.Parent = &n.Counters
	return node
}

func (n *Node) join() {
	net := n.net
	if slices.Contains(net.nodes.all(), n) {
		return
	}
	net.outputs.Lock()
	defer net.outputs.Unlock()
	net.nodes.list.Store(new(append(slices.Clone(net.nodes.all()), n)))
	net.listen(idSDOReply+n.id, n, n.hearReply)
	net.listen(idState+n.id, n, n.hearState)
	net.listen(idEmergency+n.id, n, n.hearEmergency)
}

// leave reports whether the node had joined.
func (n *Node) leave() bool {
	net := n.net
	net.outputs.Lock()
	defer net.outputs.Unlock()
	if !slices.Contains(net.nodes.all(), n) {
		return false
	}
	net.nodes.list.Store(new(slices.DeleteFunc(slices.Clone(net.nodes.all()), func(other *Node) bool { return other == n })))
	net.listen(idSDOReply+n.id, nil, nil)
	net.listen(idEmergency+n.id, nil, nil)
	net.listen(idState+n.id, nil, nil)
	return true
}

// serve names the device that hears of the node from now on. A tool's node has none.
func (n *Node) serve(d *Device) { n.device.Store(d) }

func (n *Node) onLost(why error) {
	if d := n.device.Load(); d != nil {
		d.feed.Lost(why)
	}
}

func (n *Node) onEmergency(e Emergency) {
	if d := n.device.Load(); d != nil {
		d.hearEmergency(e)
	}
}

func (n *Node) onCycle(now time.Time) {
	if d := n.device.Load(); d != nil {
		d.sendCycle(now)
	}
}

func (n *Node) lifetime() time.Duration {
	if d := n.device.Load(); d != nil {
		return d.feed.Lifetime()
	}
	return 0
}
