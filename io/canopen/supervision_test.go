package canopen

import (
	"slices"
	"strings"
	"testing"
	"time"

	"takt/io/can"
	"takt/io/wire"
)

// withReports returns a rig whose node has its heartbeats, or its replies to guarding, changed.
func withReports(heartbeat bool, change func(can.Frame) []can.Frame) *rig {
	n := newNode(Standard(0, heartbeat), TPDOObjects(0, PDO{Slots: 4}, typeEvent))
	n.Outgoing() // its boot-up
	n.spoil = func(f can.Frame) []can.Frame {
		if f.ID != 0x709 {
			return []can.Frame{f}
		}
		return change(f)
	}
	return &rig{nodes: []*node{n}}
}

func unchanged(f can.Frame) []can.Frame { return []can.Frame{f} }

func (r *rig) expectNoLoss() {
	r.Helper()
	r.expect("online", "true good")
	r.locked(func() {
		if slices.ContainsFunc(r.events, func(e string) bool { return strings.HasPrefix(e, "lost") }) {
			r.Errorf("events: %q", r.events)
		}
	})
}

func TestMalformedHeartbeatsAreCountedAndIgnored(t *testing.T) {
	malformed := [][]byte{{}, {0x00, 0x00}, {0x7F, 0x00}, {0x33}, {0x80}, {0xFE}}
	r := withReports(true, unchanged)
	r.run(t, func() {
		r.locked(func() {
			for _, data := range malformed {
				r.nodes[0].emit(can.New(0x709, data...))
			}
		})
		r.wait(time.Second)
		if r.expectNoLoss(); r.network.Counters.Get(wire.ChecksumErrors) != int64(len(malformed)) {
			t.Errorf("counted %d", r.network.Counters.Get(wire.ChecksumErrors))
		}
	})
}

func TestAFlawedReportIsNoSignOfLife(t *testing.T) {
	for _, c := range []struct {
		heartbeat bool
		report    []byte
		want      string
	}{
		{true, []byte{0x05, 0x00}, "it sends 709#05 00, which is not one byte with a known state"},
		{false, []byte{0x05}, "the toggle bit in its guarding replies does not alternate"},
	} {
		flawed := false
		r := withReports(c.heartbeat, func(f can.Frame) []can.Frame {
			if flawed {
				f = can.New(f.ID, c.report...)
			}
			return []can.Frame{f}
		})
		r.run(t, func() {
			r.expectNoLoss()
			r.locked(func() { flawed = true })
			r.wait(time.Second)
			r.expectEvent("it no longer reports its state: " + c.want)
			r.afterCycle = func() { r.expect("online", "false good") }
			r.wait(5 * time.Second)
		})
	}
}

func TestLostOrDoubledGuardingRepliesCostNoNode(t *testing.T) {
	for _, copies := range [][]int{{1, 1, 1, 0}, {1, 0}, {2}} {
		replies := 0
		r := withReports(false, func(f can.Frame) []can.Frame {
			replies++
			return slices.Repeat([]can.Frame{f}, copies[replies%len(copies)])
		})
		r.run(t, func() {
			r.wait(5 * time.Second)
			r.expectNoLoss()
		})
	}
}

func TestAHeartbeatNeedsNoToggle(t *testing.T) {
	r := withReports(true, func(f can.Frame) []can.Frame { return []can.Frame{can.New(f.ID, f.Data[0]|guardToggle)} })
	r.run(t, r.expectNoLoss)
}

func TestAHeartbeatThatCannotBeChangedIsUsedAsItIs(t *testing.T) {
	fixed := Object{Address: atHeartbeat, Type: Uint16, Access: ReadOnly, Default: 50}
	r := &rig{nodes: []*node{newNode(Standard(0, false), []Object{fixed})}}
	r.run(t, func() {
		if r.expect("online", "true good"); r.count(time.Second, "709#R") != 0 {
			t.Error("it is guarded")
		}
	})
}
