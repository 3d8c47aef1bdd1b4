// Package proctest looks at the processes that a test has started.
package proctest

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

func read(pid int, file string) string {
	text, _ := os.ReadFile(fmt.Sprint("/proc/", pid, "/", file)) // empty once it has ended
	return string(text)
}

// stat returns the fields that follow the name, beginning with the state and the parent.
func stat(pid int) []string {
	text := read(pid, "stat")
	return strings.Fields(text[strings.LastIndex(text, ")")+1:])
}

// Core returns the living core of a "takt run", or 0.
func Core(shell int) int {
	folders, _ := filepath.Glob("/proc/[0-9]*")
	for _, folder := range folders {
		pid, _ := strconv.Atoi(filepath.Base(folder))
		if fields := stat(pid); len(fields) > 1 && fields[1] == strconv.Itoa(shell) && read(pid, "cmdline") == "takt-core\x00" {
			return pid
		}
	}
	return 0
}

// Ended is also true of a process that nobody has waited for yet.
func Ended(pid int) bool {
	fields := stat(pid)
	return len(fields) == 0 || fields[0] == "Z"
}

// Threads returns their ids.
func Threads(pid int) []int { return numbered(pid, "task") }

// Descriptors returns those that are open.
func Descriptors(pid int) []int { return numbered(pid, "fd") }

func numbered(pid int, folder string) (numbers []int) {
	entries, _ := os.ReadDir(fmt.Sprint("/proc/", pid, "/", folder))
	for _, entry := range entries {
		n, _ := strconv.Atoi(entry.Name())
		numbers = append(numbers, n)
	}
	return numbers
}

// Megabytes returns a kind of memory, such as "Rss" or "Pss". It panics if the process has none to show.
func Megabytes(pid int, kind string) float64 {
	_, rest, _ := strings.Cut(read(pid, "smaps_rollup"), "\n"+kind+":")
	var kibibytes float64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		panic(fmt.Sprintf("process %d shows no %s: %v", pid, kind, err))
	}
	return kibibytes * 1024 / 1e6
}
