package realtime

import (
	"os"
	"runtime"
	"strconv"

	"golang.org/x/sys/unix"
)

// TuneProcess keeps a process's threads off the processor that the scan is pinned to.
func TuneProcess(opts Options) {
	var others unix.CPUSet
	if opts.CPU == nil || *opts.CPU < 0 || unix.SchedGetaffinity(0, &others) != nil {
		return
	}
	if others.Clear(*opts.CPU); others.Count() > 0 {
		eachThread(func(id int) { _ = unix.SchedSetaffinity(id, &others) }) // it may have ended
	}
}

// eachThread also visits those that begin meanwhile. Later ones inherit from these.
func eachThread(visit func(id int)) {
	for seen, more := map[int]bool{}, true; more; {
		threads, _ := os.ReadDir("/proc/self/task")
		more = false
		for _, thread := range threads {
			if id, _ := strconv.Atoi(thread.Name()); !seen[id] {
				seen[id], more = true, true
				visit(id)
			}
		}
	}
}

// EnterProcess is Enter for a process that holds nothing but the scan and its drivers. Go makes the scan wait
// for the process's other threads, at each yield and each collection, so these get real-time priority too.
// It calls overloaded when the process has had to give that up, and with nil when it has it back.
func EnterProcess(opts Options, overloaded func(error)) (missing []string, leave func()) {
	TuneProcess(opts)
	others, count := affinity(), processors(opts)
	missing, leaveThread := Enter(opts)
	if now, err := unix.SchedGetAttr(0, 0); opts.Priority == 0 || err != nil || now.Policy != unix.SCHED_FIFO {
		return missing, leaveThread
	}
	g := &governor{priorities: prioritiesFor(opts.Priority, others, affinity()), scan: unix.Gettid(), processors: count, overloaded: overloaded}
	stop := g.start()
	return missing, func() { stop(); leaveThread() }
}

type priorities struct{ policy, scan, others uint32 }

// processors counts those of the process, and the one that the scan is pinned to.
func processors(opts Options) int {
	all := affinity()
	if opts.CPU != nil && *opts.CPU >= 0 {
		all.Set(*opts.CPU)
	}
	return max(all.Count(), runtime.NumCPU())
}

func affinity() (set unix.CPUSet) {
	_ = unix.SchedGetaffinity(0, &set) // an empty set is taken for many processors
	return set
}

// prioritiesFor puts the scan above the drivers and the collector. But Go's runtime spins while it waits for another
// thread. So threads that have a single processor between them must take turns, which only equal ones can.
func prioritiesFor(priority int, others, scan unix.CPUSet) priorities {
	p := priorities{unix.SCHED_FIFO, uint32(priority), uint32(max(priority-10, 1))}
	if others.Count() == 1 {
		p.policy = unix.SCHED_RR
	}
	if others.Count() == 1 && others == scan {
		p.others = p.scan
	}
	return p
}

func (p priorities) apply(scan int) {
	eachThread(func(id int) {
		attr := unix.SchedAttr{Policy: p.policy, Priority: p.others}
		if id == scan {
			attr.Priority, attr.Flags = p.scan, unix.SCHED_FLAG_RESET_ON_FORK // as Enter has it; only root could clear that
		}
		_ = unix.SchedSetAttr(id, &attr, 0) // it may have ended
	})
}
