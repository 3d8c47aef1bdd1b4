package kernel

import (
	"time"
	_ "unsafe" // for linkname
)

// Now reads CLOCK_MONOTONIC without a system call.
func Now() time.Duration { return time.Duration(nanotime()) }

// Go's runtime promises to keep this for other packages: see go.dev/issue/67401.

//go:linkname nanotime runtime.nanotime
func nanotime() int64
