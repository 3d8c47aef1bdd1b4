package canopen

import (
	"time"

	"takt/io/can"
	"takt/io/wire"
)

// Tick is for the scan, after every cycle. It never waits. The RPDOs, SYNC, the master's heartbeat
// and node guarding all follow from it, and so stop if the scan does.
func (n *Network) Tick() {
	select {
	case n.cycles <- struct{}{}:
	default:
	}
}

func (n *Network) keepTime(s *session) {
	defer wire.Catch(func(bug wire.Bug) { _ = n.fail(s, bug) })
	var heartbeat metronome
	for {
		select {
		case <-s.ended:
			return
		case <-n.cycles:
		}
		now := time.Now()
		n.sendCycle(now)
		if n.Heartbeat > 0 && heartbeat.due(now, n.Heartbeat, n.Cycle) {
			_ = n.send(nil, can.New(idState+uint32(n.Master), byte(Operational)))
		}
	}
}

// sendCycle sends SYNC behind the cycle's outputs, so that all nodes act on them at the same moment.
func (n *Network) sendCycle(now time.Time) {
	n.outputs.Lock()
	defer n.outputs.Unlock()
	sync := false
	for _, node := range n.nodes.all() {
		sync = node.tick(now) || sync
	}
	if sync {
		_ = n.send(nil, can.New(idSync)) // an error has ended the session, and the nodes have been told
	}
}

// A metronome picks the cycles nearest to a period.
type metronome struct{ last time.Time }

func (m *metronome) due(now time.Time, period, cycle time.Duration) bool {
	if now.Sub(m.last) < period-cycle/2 {
		return false
	}
	m.last = now
	return true
}
