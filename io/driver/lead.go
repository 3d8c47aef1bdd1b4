package driver

import (
	"slices"
	"time"
)

const (
	// leadRounds is how many rounds of polls the lead is chosen from.
	leadRounds = 64
	// marginShare is the part of a cycle that is added to the lead, for what those rounds have not shown.
	marginShare = 64
)

// A lead is how long before a scan a worker begins the round of polls for it.
type lead struct {
	*grid
	ahead time.Duration

	scanAt time.Time     // that the present round is for
	took   time.Duration // by that round so far, from when it was due, and so with a late wake-up
	past   [leadRounds]time.Duration
	next   int // in past
	known  int // how much of past is filled
}

func newLead(g *grid) lead { return lead{grid: g, ahead: g.cycle / 2} }

// record is told how long after it was due a poll for a scan has ended.
func (l *lead) record(scanAt time.Time, took time.Duration) {
	if scanAt.Sub(l.scanAt).Abs() > l.cycle/2 {
		l.endRound()
		l.scanAt = scanAt
	}
	l.took = max(l.took, min(took, l.cycle))
}

func (l *lead) endRound() {
	if l.scanAt.IsZero() {
		return
	}
	l.past[l.next], l.took = l.took, 0
	l.next, l.known = (l.next+1)%leadRounds, min(l.known+1, leadRounds)
	rounds := l.past
	l.ahead = min(bestLead(rounds[:l.known], l.cycle)+l.cycle/marginShare, l.cycle)
}

// bestLead returns the lead that would have given the scan the youngest inputs. A longer one ages
// those of every round, and a shorter one makes some rounds miss their scan and wait a whole cycle.
func bestLead(rounds []time.Duration, cycle time.Duration) (best time.Duration) {
	slices.Sort(rounds)
	youngest, miss := 2*cycle, cycle/time.Duration(len(rounds))
	for i, took := range rounds {
		if age := took + miss*time.Duration(len(rounds)-1-i); age < youngest {
			best, youngest = took, age
		}
	}
	return best
}

// nextScan returns the scan that a poll is for next, a whole number of cycles after the last.
// A poll that has fallen behind does not catch up.
func (l *lead) nextScan(last, started time.Time, interval time.Duration) time.Time {
	reachable := l.after(started.Add(l.ahead))
	if last.Add(interval).Before(reachable.Add(-l.cycle / 2)) {
		return reachable.Add(interval - l.cycle)
	}
	return l.nearest(last.Add(interval))
}

// lull puts off an exchange that can wait, if it would hold up a round of polls or the writes after
// the scan. On a bus that has no time to spare, any moment is as good as another.
func (l *lead) lull(at time.Time, cost time.Duration) time.Time {
	spare := l.cycle - l.ahead - cost
	if spare <= 0 {
		return at
	}
	room := min(l.ahead, spare/2) // for the writes before it, and for others like it after it
	scanAt := l.after(at.Add(-room))
	if at.Add(cost + room).After(scanAt.Add(-l.ahead)) {
		return scanAt.Add(room)
	}
	return at
}
