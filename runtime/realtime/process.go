package realtime

import (
	"os"
	"runtime"
	"runtime/debug"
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
	processors := runtime.NumCPU()
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(min(processors, 4) + 1) // the scan keeps one to itself
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200)
	}
	TuneProcess(opts)
	missing, leaveThread := Enter(opts)
	if now, err := unix.SchedGetAttr(0, 0); opts.Priority == 0 || err != nil || now.Policy != unix.SCHED_FIFO {
		return missing, leaveThread
	}
	g := &governor{priorities: prioritiesFor(opts.Priority, processors), scan: unix.Gettid(), processors: processors, overloaded: overloaded}
	stop := g.start()
	return missing, func() { stop(); leaveThread() }
}

type priorities struct{ policy, scan, others uint32 }

// prioritiesFor puts the scan above the drivers and the collector. But Go's runtime spins while it waits for
// another thread, and on a single processor a lower one would then never run. So there all are equal, and take turns.
func prioritiesFor(priority, processors int) priorities {
	if processors == 1 {
		return priorities{unix.SCHED_RR, uint32(priority), uint32(priority)}
	}
	return priorities{unix.SCHED_FIFO, uint32(priority), uint32(max(priority-10, 1))}
}

func (p priorities) apply(scan int) {
	eachThread(func(id int) {
		attr := unix.SchedAttr{Policy: p.policy, Priority: p.others}
		if id == scan {
			attr.Priority = p.scan
		}
		_ = unix.SchedSetAttr(id, &attr, 0) // it may have ended
	})
}
