package kernel

import (
	"errors"
	"io"
	"os"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func readerOfPipe(t *testing.T) (*Reader, *os.File) {
	var fds [2]int
	if err := unix.Pipe2(fds[:], unix.O_NONBLOCK|unix.O_CLOEXEC); err != nil {
		t.Fatal(err)
	}
	r, err := NewReader(fds[0])
	if err != nil {
		t.Fatal(err)
	}
	w := os.NewFile(uintptr(fds[1]), "pipe")
	t.Cleanup(func() { _, _, _ = r.Close(), unix.Close(fds[0]), w.Close() })
	return r, w
}

// The kernel reports new input only once, however many reads it takes, and the end may come with it.
func TestAReaderLeavesNothingBehind(t *testing.T) {
	for _, size := range []int{1, 2, 3, 64} {
		r, w := readerOfPipe(t)
		_, _ = w.WriteString("abcd")
		for got, buf := "", make([]byte, size); got != "abcd"; {
			n, err := r.Read(buf)
			if got += string(buf[:n]); err != nil {
				t.Fatalf("%d at a time: %v after %q", size, err, got)
			}
		}
		_, _ = w.WriteString("end")
		_ = w.Close()
		if rest, err := io.ReadAll(r); string(rest) != "end" || err != nil {
			t.Errorf("%d at a time: %q, %v", size, rest, err)
		}
	}
}

func TestAReaderMissesNoInput(t *testing.T) {
	const count = 20_000
	r, w := readerOfPipe(t)
	go func() {
		for range count {
			_, _ = w.Write([]byte{1})
		}
	}()
	if _, err := io.ReadFull(r, make([]byte, count)); err != nil {
		t.Error(err)
	}
}

func TestAReaderKeepsItsDeadline(t *testing.T) {
	r, w := readerOfPipe(t)
	buf := make([]byte, 8)
	for range 3 {
		deadline := time.Now().Add(time.Millisecond)
		_ = r.SetReadDeadline(deadline)
		if _, err := r.Read(buf); !errors.Is(err, os.ErrDeadlineExceeded) || time.Now().Before(deadline) {
			t.Fatalf("%v, %v before the deadline", err, time.Until(deadline))
		}
	}
	_, _ = w.WriteString("late")
	if _, err := r.Read(buf); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("after the deadline: %v", err)
	}
	_ = r.SetReadDeadline(time.Time{})
	if n, err := r.Read(buf); string(buf[:n]) != "late" {
		t.Errorf("with no deadline: %q, %v", buf[:n], err)
	}
}

func TestClosingAReaderEndsARead(t *testing.T) {
	r, _ := readerOfPipe(t)
	time.AfterFunc(time.Millisecond, func() { _ = r.Close() })
	if _, err := r.Read(make([]byte, 1)); !errors.Is(err, os.ErrClosed) {
		t.Error(err)
	}
}

// The timer can fire just as a read begins to look for input. A read that misses it makes the test time out.
func TestNoDeadlineIsLost(t *testing.T) {
	r, _ := readerOfPipe(t)
	for i := range 20_000 {
		_ = r.SetReadDeadline(time.Now().Add(time.Duration(i) % (20 * time.Microsecond)))
		if _, err := r.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatal(err)
		}
	}
}
