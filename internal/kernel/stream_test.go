package kernel

import (
	"bytes"
	"errors"
	"io"
	"net"
	"testing"

	"golang.org/x/sys/unix"
)

func streams(t *testing.T) (ends [2]*Stream) {
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	for i := 0; i < len(ends) && err == nil; i++ {
		ends[i], err = NewStream(pair[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = ends[0].Close(), ends[1].Close() })
	return ends
}

func TestAStreamDeliversAllThatWasWrittenBeforeItsEnd(t *testing.T) {
	ends, sent := streams(t), bytes.Repeat([]byte("more than the kernel holds "), 1<<16)
	go func() { _, _ = ends[0].Write(sent); _ = ends[0].Close() }()
	if got, err := io.ReadAll(ends[1]); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("%d bytes of %d, %v", len(got), len(sent), err)
	}
}

func TestClosingAStreamEndsThoseWhoWait(t *testing.T) {
	ends, errs := streams(t), make(chan error)
	go func() { _, err := ends[0].Read(make([]byte, 1)); errs <- err }()
	go func() { _, err := ends[0].Write(make([]byte, 4<<20)); errs <- err }()
	if _, err := ends[1].Read(make([]byte, 1)); err != nil { // the write has begun
		t.Fatal(err)
	}
	if err := ends[0].Close(); err != nil {
		t.Error(err)
	}
	if first, second := <-errs, <-errs; first == nil || second == nil {
		t.Error("a read or a write has succeeded")
	}
	if _, err := ends[0].Read(make([]byte, 1)); !errors.Is(err, net.ErrClosed) {
		t.Errorf("a later read: %v", err)
	}
}
