package canopen

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"takt/io/can"
	"takt/io/wire"
)

// supervision is how the master knows a node's state. The node's mutex guards it.
type supervision struct {
	period    time.Duration // of its heartbeat or of guarding; 0 if it has neither
	states    chan State    // the latest
	heardAt   time.Time     // zero if it was never heard, which is not the same as having timed out
	guarding  guarding
	flaw      string    // of its latest report, if that did not count
	retries   int       // of the requests that set supervision up, since the node has refused one
	retryAt   time.Time // zero if none is planned
	pausing   turnstile
	started   bool      // it has been told to start
	running   bool      // it should be operational
	paused    bool      // the master has made it pre-operational for a while
	resumeAt  time.Time // zero during a write
	resumedAt time.Time
}

// errRestarted is what a boot-up message means.
var errRestarted = errors.New("it has restarted")

// guarding follows the toggle bit in a node's replies: 703#05, 703#85, 703#05.
type guarding struct {
	period    time.Duration // 0 if the node is not guarded
	toggle    byte
	repliedAt time.Time
}

// alive reports whether a reply is a sign of life. The first is none, as it has nothing to differ from.
// After a lost frame either value may be right, since it is not known whether the node saw the request.
func (g *guarding) alive(toggle byte, now time.Time) bool {
	first, alternates, afterLoss := g.repliedAt.IsZero(), toggle != g.toggle, now.Sub(g.repliedAt) > g.period*3/2
	g.toggle, g.repliedAt = toggle, now
	return g.period == 0 || !first && (alternates || afterLoss)
}

// hearState acts on each message as it comes, so a boot-up is never lost behind the next heartbeat.
func (n *Node) hearState(f can.Frame) {
	switch state := State(f.Data[0] &^ guardToggle); {
	case f.Length == 1 && State(f.Data[0]) == BootUp:
		n.lose(errRestarted)
	case f.Length == 1 && (state == Stopped || state == Operational || state == PreOperational):
		n.noteState(state, f.Data[0]&guardToggle)
	default:
		n.Counters.Add(wire.ChecksumErrors, 1)
		n.mu.Lock()
		defer n.mu.Unlock()
		n.flaw = fmt.Sprintf("it sends %s, which is not one byte with a known state", can.Format(f))
	}
}

// noteState believes that a node has left operational even from a reply that is no sign of life,
// since a restart also resets the toggle bit.
func (n *Node) noteState(state State, toggle byte) {
	now := time.Now()
	n.mu.Lock()
	first := n.guarding.repliedAt.IsZero()
	alive := n.guarding.alive(toggle, now)
	if alive {
		n.heardAt, n.flaw = now, ""
	} else if !first {
		n.Counters.Add(wire.ChecksumErrors, 1)
		n.flaw = "the toggle bit in its guarding replies does not alternate"
	}
	left := n.running && state != Operational && !n.paused && now.Sub(n.resumedAt) > n.Timeout
	n.mu.Unlock()
	if alive {
		select {
		case <-n.states:
		default:
		}
		n.states <- state // only this goroutine sends
	}
	if left {
		n.lose(fmt.Errorf("it has gone %v by itself", state))
	}
}

// reportTime is how long a node may take to report a new state, even if one report is lost.
func (n *Node) reportTime() time.Duration {
	n.mu.Lock()
	defer n.mu.Unlock()
	return 2*n.period + n.guarding.period + n.Timeout // the first reply to guarding does not count
}

// whySilent adds to a complaint what was wrong with the node's latest report, if anything.
func (n *Node) whySilent(complaint string) string {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.flaw == "" {
		return complaint
	}
	return complaint + ": " + n.flaw
}

// checkHeard notices a node that answers requests, but has lost its set-up without a boot-up being heard.
func (n *Node) checkHeard(now time.Time) error {
	n.mu.Lock()
	silence, period, watched := now.Sub(n.heardAt), n.period, n.running && n.period > 0
	n.mu.Unlock()
	if watched && silence > 3*period && silence > n.lifetime()+period {
		return errors.New(n.whySilent("it no longer reports its state"))
	}
	return nil
}

// supervise sets up a heartbeat, or else node guarding. If the master has a heartbeat of its own,
// the node is told to watch that, or the guarding. The note says if it cannot.
func (n *Node) supervise(guardingOnly bool) (note string, err error) {
	period, own := max(100*time.Millisecond, n.net.Cycle), n.net.Heartbeat
	produces, watches := false, false
	n.expectGuarding(0)
	if !guardingOnly {
		if period, produces, err = n.askForHeartbeat(period); err != nil {
			return "", err
		}
	}
	if produces && own > 0 {
		watches, err = n.offer(atConsumer, Uint32, uint64(n.net.Master)<<16|milliseconds(3*own))
	} else if !produces {
		period = cmp.Or(own, period)
		var guarded bool
		guarded, err = n.guard(period, own > 0)
		if watches = guarded; !guarded {
			period = 0
		}
	}
	n.mu.Lock()
	n.period, n.heardAt, n.retryAt = period, time.Now(), time.Time{}
	if (period == 0 || own > 0 && !watches) && n.retries < supervisionRetries {
		n.retryAt = time.Now().Add(time.Second << n.retries)
	}
	n.mu.Unlock()
	if own > 0 && !watches {
		note = "it cannot watch the master's heartbeat, so its outputs stay as they are if the controller dies"
	}
	return note, err
}

// supervisionRetries is how often a running node is asked again for what it has refused.
// It may only have been disturbed at the time.
const supervisionRetries = 4

func (n *Node) mayLackSupervision() bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.running && !n.retryAt.IsZero() && time.Now().After(n.retryAt)
}

func (n *Node) superviseAgain(guardingOnly bool) error {
	n.mu.Lock()
	n.retries++
	n.mu.Unlock()
	_, err := n.supervise(guardingOnly)
	return err
}

// askForHeartbeat settles for the node's own period, if that cannot be changed.
func (n *Node) askForHeartbeat(period time.Duration) (actual time.Duration, produces bool, err error) {
	if produces, err = n.offer(atHeartbeat, Uint16, milliseconds(period)); produces || err != nil {
		return period, produces, err
	}
	var fixed uint64
	_, err = n.insist(func() (err error) {
		fixed, err = n.Read(atHeartbeat, Uint16)
		return err
	})
	return cmp.Or(time.Duration(fixed)*time.Millisecond, period), fixed > 0, err
}

func (n *Node) expectGuarding(period time.Duration) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.guarding, n.flaw = guarding{period: period}, ""
}

// guard asks for the node's state regularly. With a life time, the node in turn notices when that stops.
func (n *Node) guard(period time.Duration, withLifeTime bool) (bool, error) {
	var factor uint64
	if withLifeTime {
		factor = 3
	}
	ok, err := n.offer(atGuardTime, Uint16, milliseconds(period))
	if ok {
		ok, err = n.offer(atLifeFactor, Uint8, factor)
	}
	if ok {
		n.expectGuarding(max(period, n.net.Cycle)) // requests go out with the cycle
		n.requestEvery(idState+n.id, 1, period)
	}
	return ok, err
}
