package driver

import (
	"slices"
	"sync"
	"time"

	"takt/scan"
)

// maxCommands bounds the commands that wait for one device.
const maxCommands = 256

// A job is a write or a command for one point.
type job struct {
	scan.Write
	point int
	kind  scan.Kind
	isBit bool
	isOff bool      // a bit that goes to its safe value
	at    time.Time // when the scan handed it over
}

// A mailbox holds one device's writes on their way from the scan. A newer value for a point replaces
// the one that waits, so that a slow bus sends the latest. Only a command keeps the values before it
// apart from those after.
type mailbox struct {
	// These are the scan's own, until it gets the lock.
	staged    []job
	hasOutput bool // this cycle has had one
	cut       int  // where in staged this cycle's further outputs go, or 0 for the end

	mu       sync.Mutex
	jobs     []job
	taken    int          // jobs that the worker has had, which makes a position last
	fence    int          // position of the last command
	places   []int        // by point, the position of its last value, counted from 1
	newest   []scan.Write // by point, of the outputs
	barred   []bool       // by point, whether a leftover stands in its way; only the worker changes it
	commands int
	safeSeq  uint64 // of a safe value that has come, or 0
	hurried  uint64 // the last output that has overtaken
	dropped  bool   // a command has found no room
}

// stage is for the scan. A command must not split a cycle's outputs, so all go where the first does.
func (m *mailbox) stage(j job) {
	m.hasOutput = m.hasOutput || j.kind == scan.OutputTag
	switch {
	case j.kind == scan.OutputTag && m.cut > 0:
		m.staged = slices.Insert(m.staged, m.cut, j)
		m.cut++
		return
	case j.kind == scan.CommandTag && m.hasOutput && m.cut == 0:
		m.cut = len(m.staged)
	}
	m.staged = append(m.staged, j)
}

// handOver is for the scan, after each cycle. It reports whether the worker can now have all that was staged.
func (m *mailbox) handOver() bool {
	m.hasOutput, m.cut = false, 0
	if !lockBriefly(&m.mu) {
		return false
	}
	defer m.mu.Unlock()
	now := time.Now()
	for _, j := range m.staged {
		j.at = now
		m.put(j)
	}
	m.staged = m.staged[:0]
	return true
}

func (m *mailbox) put(j job) {
	if j.kind == scan.OutputTag {
		if m.newest[j.point] = j.Write; j.Safe {
			m.safeSeq = j.Seq
		}
	}
	next := m.taken + len(m.jobs) + 1
	switch place := m.places[j.point]; {
	case j.kind == scan.CommandTag && m.commands == maxCommands:
		m.dropped = true
		return
	case j.kind == scan.CommandTag:
		m.commands, m.fence = m.commands+1, next
	case place > max(m.fence, m.taken):
		j.at = m.jobs[place-m.taken-1].at
		m.jobs[place-m.taken-1] = j
		return
	default:
		m.places[j.point] = next
	}
	m.jobs = append(m.jobs, j)
}

// take appends the jobs up to the first command, and that too, unless the worker is still at a command.
// It also returns the number of a safe value that has come since the last time.
func (m *mailbox) take(jobs []job, atCommand bool, now time.Time) (_ []job, safeSeq uint64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	n := 0
	for ; n < len(m.jobs) && !atCommand; n++ {
		if atCommand = m.jobs[n].kind == scan.CommandTag; atCommand {
			m.commands--
		}
	}
	jobs, m.taken = append(jobs, m.jobs[:n]...), m.taken+n
	m.jobs = slices.Delete(m.jobs, 0, n)
	safeSeq, m.safeSeq = m.safeSeq, 0
	return m.overtaking(jobs, safeSeq != 0, now), safeSeq
}

// overtaking appends the outputs that must not wait for the commands before them. A safe value waits
// for none, and a bit that is switched off not for long. The newest values of the other outputs,
// or bits, come with it, so that they stay one cycle's. All come once more in their turn, since
// a command may change an output.
func (m *mailbox) overtaking(jobs []job, all bool, now time.Time) []job {
	isNewest := func(j job) bool { return j.kind == scan.OutputTag && j.Seq == m.newest[j.point].Seq }
	isHeldUp := func(j job) bool { return j.isOff && j.Seq > m.hurried && now.Sub(j.at) >= showWithin }
	if !all && !slices.ContainsFunc(m.jobs, isHeldUp) {
		return jobs
	}
	for _, j := range m.jobs {
		if isNewest(j) && (all || j.isBit) {
			jobs, m.hurried = append(jobs, j), max(m.hurried, j.Seq)
		}
	}
	return jobs
}

// late calls a function for each output that has waited since before a time.
func (m *mailbox) late(before time.Time, each func(point int)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, j := range m.jobs {
		if j.kind == scan.OutputTag && j.at.Before(before) && (!j.isBit || j.Seq > m.hurried) {
			each(j.point)
		}
	}
}

func (m *mailbox) bar(points []bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.barred = points
}

func (m *mailbox) waiting() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.jobs)
}

// overflowed reports, once, that a command was dropped.
func (m *mailbox) overflowed() (dropped bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	dropped, m.dropped = m.dropped, false
	return dropped
}
