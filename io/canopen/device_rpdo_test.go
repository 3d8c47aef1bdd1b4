package canopen

import (
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"takt/io/can"
	"takt/scan"
)

var (
	control = Object{Address: At(0x6040, 0), Type: Uint16, Access: ReadWrite, Mappable: true}
	target  = Object{Address: At(0x607A, 0), Type: Int32, Access: ReadWrite, Mappable: true}
)

// newDrive returns a rig whose node has two outputs in one RPDO, of which the first may be write-only.
func newDrive(mode Mode, access Access, change func(*Row)) *rig {
	word, spec := control, PDO{Slots: 4}
	word.Access = access
	profile := testProfile()
	profile.Rows = slices.DeleteFunc(profile.Rows, func(r Row) bool { return r.Kind == scan.OutputTag })
	for name, o := range map[string]Object{"control": word, "target": target} {
		r := NewRow(name, scan.OutputTag, o, "")
		if r.Fast = int(o.Index); change != nil {
			change(&r)
		}
		profile.Rows = append(profile.Rows, r)
	}
	profile.Rows = append(profile.Rows, NewRow("go", scan.CommandTag, limit, ""))
	n := newNode(Standard(0, true), TPDOObjects(0, spec, typeEvent), TPDOObjects(1, spec, 1), TPDOObjects(2, spec, 1), RPDOObjects(0, spec), []Object{word, target})
	return &rig{mode: mode, profile: profile, nodes: []*node{n}}
}

func (r *rig) move(word, position float64) {
	r.program = func(c *scan.Cycle) error {
		return errors.Join(c.Write(r.id("control"), scan.Number(word)), c.Write(r.id("target"), scan.Number(position)))
	}
}

// sent returns the frames that began in one of the ways, in a stretch of time.
func (r *rig) sent(d time.Duration, prefixes ...string) string {
	r.count(d, "")
	var frames []string
	r.locked(func() {
		frames = slices.DeleteFunc(slices.Clone(r.frames), func(f string) bool {
			return !slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(f, prefix) })
		})
	})
	return strings.Join(frames, ", ")
}

func (r *rig) expectSent(d time.Duration, want string, prefixes ...string) {
	r.Helper()
	if got := r.sent(d, prefixes...); got != want {
		r.Errorf("sent %q, want %q", got, want)
	}
}

func TestOneCyclesOutputsShareOneRPDO(t *testing.T) {
	r := newDrive(Event, ReadWrite, nil)
	r.run(t, func() {
		r.move(0x1F, 1000)
		r.expectSent(time.Second, "209#1F 00 E8 03 00 00", "209#", "609#2")
		r.move(0x0F, 2000)
		r.expectSent(time.Second, "209#0F 00 D0 07 00 00", "209#", "609#2")
	})
}

func TestAnRPDOWaitsForNoSDO(t *testing.T) {
	r := newDrive(Event, ReadWrite, nil)
	r.run(t, func() {
		r.locked(func() { r.nodes[0].deaf = func(f can.Frame) bool { return f.ID == 0x609 } })
		for position := range 20 {
			r.move(1, float64(position))
			if r.wait(cycle); r.get(target) != uint64(position) {
				t.Fatalf("the node has %d in the cycle that wrote %d", r.get(target), position)
			}
		}
	})
}

func TestSynchronousOutputsGoOnceForEachSYNC(t *testing.T) {
	r := newDrive(Sync, ReadWrite, nil)
	r.run(t, func() {
		if kind, period := r.get(Object{Address: At(rpdoIndex, subType)}), r.get(Object{Address: atSyncPeriod}); kind > maxSyncs || period != 10_000 {
			t.Errorf("the type is %d, and the period %d", kind, period)
		}
		r.expectSent(cycle, "080#", "209#", "080#") // nothing is assigned yet
		r.move(1, 2)
		r.expectSent(2*cycle, "209#01 00 02 00 00 00, 080#, 209#01 00 02 00 00 00, 080#", "209#", "080#")
		r.program = func(c *scan.Cycle) error {
			return errors.Join(c.Write(r.id("target"), scan.Number(3)), c.Call(r.id("go"), scan.Number(1)))
		}
		r.wait(cycle)
		r.move(1, 3)
		r.locked(func() {
			r.nodes[0].deaf = func(f can.Frame) bool {
				if can.Format(f) == "609#2B 00 20 00 01 00 00 00" && r.nodes[0].Get(target.Address) != 3 {
					t.Error("the command came before its target")
				}
				return false
			}
		})
		if r.wait(time.Second); r.get(limit) != 1 {
			t.Error("the command did not come")
		}
		if err := r.halt(); err != nil || r.get(control) != 0 || r.get(target) != 0 {
			t.Errorf("%v; the node has %d and %d", err, r.get(control), r.get(target))
		}
	})
}

// A refuser is an adapter that does not send the next RPDO, and may say so.
type refuser struct {
	can.Port
	armed, tells *atomic.Bool
	owes         atomic.Bool
}

func (p *refuser) Send(f can.Frame) error {
	if f.ID == 0x209 && p.armed.Swap(false) {
		p.owes.Store(p.tells.Load())
		return nil
	}
	return p.Port.Send(f)
}

func (p *refuser) Receive() (can.Frame, error) {
	if p.owes.Swap(false) {
		return can.Frame{}, can.NotSent
	}
	return p.Port.Receive()
}

func TestAnRPDOThatWasNotSentGoesAgain(t *testing.T) {
	for _, access := range []Access{ReadWrite, WriteOnly} {
		for told, within := range map[bool]time.Duration{true: 3 * cycle, false: 400 * time.Millisecond} {
			var armed, tells atomic.Bool
			r := newDrive(Event, access, nil)
			r.wrap = func(p can.Port) can.Port { return &refuser{Port: p, armed: &armed, tells: &tells} }
			r.run(t, func() {
				r.move(15, 0)
				r.wait(5 * time.Second)
				armed.Store(true)
				tells.Store(told)
				r.move(0, 0)
				if r.wait(within); armed.Load() || r.get(control) != 0 {
					t.Errorf("access %v, told %v: the node has %d", access, told, r.get(control))
				}
			})
		}
	}
}

func TestANodeThatIgnoresItsRPDOGetsAnSDO(t *testing.T) {
	r := newDrive(Event, ReadWrite, nil)
	r.run(t, func() {
		r.locked(func() { r.nodes[0].deaf = func(f can.Frame) bool { return f.ID == 0x209 } })
		r.move(15, 7)
		if r.wait(4 * time.Second); r.get(control) != 15 || r.get(target) != 7 {
			t.Errorf("the node has %d and %d", r.get(control), r.get(target))
		}
		r.expectEvent("should be 15, but the device keeps showing 0")
		r.expectEvent("alarm cleared")
	})
}

func TestRefreshRepeatsTheRPDO(t *testing.T) {
	r := newDrive(Event, ReadWrite, func(r *Row) { r.Refresh = 100 * time.Millisecond })
	r.run(t, func() {
		r.move(15, 7)
		if n := r.count(time.Second, "209#"); n != 10 {
			t.Errorf("%d in a second", n)
		}
	})
}

func TestUnusedTPDOsAreTurnedOff(t *testing.T) {
	for mode, wantOff := range map[Mode]bool{Event: true, NoPDO: false} {
		r := newDrive(mode, ReadWrite, nil)
		r.profile.AllTPDOs = 3
		r.run(t, func() {
			if cobID := r.get(Object{Address: At(tpdoIndex+2, subCOBID)}); (cobID&pdoDisabled != 0) != wantOff {
				t.Errorf("with pdo: %s it has %08X", Modes[mode], cobID)
			}
		})
	}
}

// One abort strikes each request of the set-up in turn.
func TestNoSingleAbortCostsTheRPDOOrTheHeartbeat(t *testing.T) {
	for struck := range 60 {
		r, n := newDrive(Event, ReadWrite, nil), -1
		r.nodes[0].spoil = func(f can.Frame) []can.Frame {
			if f.ID == 0x589 {
				if n++; n == struck {
					f = sdoFrame(f.ID, abortTransfer, addressIn(f), uint32(AbortNoSubindex))
				}
			}
			return []can.Frame{f}
		}
		r.run(t, func() {
			r.move(0x1F, 1000)
			r.expectSent(cycle, "209#1F 00 E8 03 00 00", "209#", "609#2", "709#R")
			if r.get(target) != 1000 {
				t.Errorf("after an abort at request %d the node has %d", struck, r.get(target))
			}
		})
	}
}

func TestAnInvalidPatternIsBad(t *testing.T) {
	for _, mode := range []Mode{Event, NoPDO} {
		r := &rig{mode: mode, profile: testProfile()}
		r.profile.Rows[0].Invalid = []uint64{0x80000000}
		r.run(t, func() {
			r.set(position, 0x80000000)
			r.wait(time.Second)
			r.expect("position", "0 bad")
			r.set(position, 5)
			r.wait(time.Second)
			r.expect("position", "5 good")
		})
	}
}

func TestAnOutputThatWasNeverAssignedIsLeftToTheNode(t *testing.T) {
	for _, mode := range []Mode{Event, Sync} {
		r := newDrive(mode, ReadWrite, nil)
		r.run(t, func() {
			r.program = func(c *scan.Cycle) error { return c.Write(r.id("control"), scan.Number(15)) }
			r.wait(time.Second)
			r.set(target, 100)
			if n := r.count(time.Second, "209#"); n != 0 || r.get(target) != 100 || r.get(control) != 15 {
				t.Errorf("after %d RPDOs the node has %d and %d", n, r.get(control), r.get(target))
			}
		})
	}
}
