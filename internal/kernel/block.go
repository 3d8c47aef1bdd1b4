// Package kernel lets a goroutine wait in the kernel, on a thread of its own.
//
// Go's timers and its poller are coarse and costly at a thousand requests a second: an idle runtime
// sleeps in whole milliseconds, and wakes two or three threads for each event. Here one thread wakes, on time.
// A Reader, a SharedBell and a Stream do use that poller, but keep from it the events that nobody waits for.
package kernel

import (
	"syscall"
	_ "unsafe" // for linkname
)

// block makes a system call that may sleep. Unlike syscall.Syscall it first gives its processor back to
// the scheduler, or other goroutines could lack one for 10 ms. The stack must not grow meanwhile.
//
//go:nosplit
//go:norace
//go:uintptrescapes
func block(trap, a1, a2, a3, a4 uintptr) syscall.Errno {
	entersyscallblock()
	_, _, errno := syscall.RawSyscall6(trap, a1, a2, a3, a4, 0, 0)
	exitsyscall()
	return errno
}

// Go's runtime promises to keep these two for other packages: see go.dev/issue/67401.

//go:linkname entersyscallblock runtime.entersyscallblock
func entersyscallblock()

//go:linkname exitsyscall runtime.exitsyscall
func exitsyscall()
