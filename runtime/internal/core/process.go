package core

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"

	"takt/internal/kernel"
	"takt/runtime/realtime"
	"takt/scan"
)

// Name is the name of the core's process, and its first argument.
const Name = "takt-core"

// The core's end of the link is its first descriptor after the standard ones.
const linkDescriptor = 3

// Spawn starts a core. It inherits the files, and so their locks.
func Spawn(files []*os.File) (*exec.Cmd, io.ReadWriteCloser, error) {
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, err
	}
	theirs := os.NewFile(uintptr(pair[1]), "link")
	defer theirs.Close()
	conn, err := kernel.NewStream(pair[0])
	if err != nil {
		return nil, nil, err
	}
	cmd := &exec.Cmd{
		Path: "/proc/self/exe", // still this binary after an upgrade has replaced the file
		Args: []string{Name}, Stderr: os.Stderr, ExtraFiles: append([]*os.File{theirs}, files...),
		SysProcAttr: &syscall.SysProcAttr{
			Setsid:    true,            // what a terminal or a kill sends to the shell's group leaves it alone
			Pdeathsig: syscall.SIGCONT, // a core that was stopped must still see that the shell has gone
		},
	}
	if err := cmd.Start(); err != nil {
		_ = conn.Close()
		return nil, nil, err
	}
	return cmd, conn, nil
}

// Main is the whole of the core's process.
func Main(ctx context.Context) error {
	conn, err := kernel.NewStream(linkDescriptor)
	if err != nil {
		return fmt.Errorf("%s is a part of takt run, and cannot be started by itself: %w", Name, err)
	}
	_ = os.WriteFile("/proc/self/comm", []byte(Name), 0) // or ps would show "exe"
	// Spawn has asked for this already, but the kernel forgets it for a binary with capabilities.
	_ = unix.Prctl(unix.PR_SET_PDEATHSIG, uintptr(unix.SIGCONT), 0, 0, 0) // it fails only for an unknown signal
	return Serve(ctx, conn, Options{ownsProcess: true})
}

// enterRealTime is for the scan's thread. In a process of its own, it covers all the other threads too.
func (c *core) enterRealTime(opts realtime.Options) (missing []string, leave func()) {
	if !c.ownsProcess {
		return realtime.Enter(opts)
	}
	return realtime.EnterProcess(opts, func(trouble error) {
		e := scan.Event{Kind: scan.AlarmCleared, Source: "controller", Key: "overload"}
		if trouble != nil {
			e.Kind, e.Severity, e.Message = scan.AlarmRaised, scan.High, trouble.Error()
		}
		c.events.Event(e)
	})
}
