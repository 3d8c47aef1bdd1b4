package can

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// spoiler ends a line that was left unfinished in the adapter, so that it is no frame. A bare line end
// would complete it, and so would C, which is a hex digit. If nothing was left, a bare line end makes a
// CANable run its previous command again. Four characters reach from a lone t to the frame's length.
const spoiler = "????\r"

const (
	maxRefused = 8                      // frames in a row
	answerTime = 100 * time.Millisecond // for a command, if the adapter answers those at all
)

// An slcan is a Port on a serial adapter. It never waits for an answer, since a CANable gives none.
type slcan struct {
	port    io.ReadWriteCloser
	bitrate int
	refused atomic.Int32 // frames in a row that the adapter did not take

	line []byte
	torn atomic.Bool // the adapter may have got a part of a line

	lines      *bufio.Scanner
	openedAt   time.Time
	unanswered int // commands of the opening
}

// OpenSLCAN starts an adapter on a serial port, which it then owns.
func OpenSLCAN(port io.ReadWriteCloser, bitrate int) (Port, error) {
	discard(port, unix.TCIOFLUSH)
	commands := fmt.Sprintf("%sC\rS%d\rO\r", spoiler, slices.Index(Bitrates, bitrate))
	if _, err := port.Write([]byte(commands)); err != nil {
		return nil, errors.Join(err, port.Close())
	}
	return &slcan{port: port, bitrate: bitrate, lines: slcanLines(port), openedAt: time.Now(), unanswered: strings.Count(commands, "\r")}, nil
}

// discard empties the kernel's queues of a port that is a terminal. Any other has none that can be reached.
func discard(port io.ReadWriteCloser, queues int) {
	if file, ok := port.(syscall.Conn); ok {
		if raw, err := file.SyscallConn(); err == nil {
			_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TCFLSH, queues) })
		}
	}
}

func (s *slcan) Receive() (Frame, error) {
	for s.lines.Scan() {
		line := s.lines.Bytes()
		text, end := line[:len(line)-1], line[len(line)-1]
		if f, ok := parseSLCAN(text); ok && end == slcanOK {
			if s.refused.Store(0); s.unanswered > 0 && time.Since(s.openedAt) > answerTime {
				s.unanswered = 0
			}
			return f, nil
		}
		if err := s.hearAnswer(text, end); err != nil {
			return Frame{}, err
		}
	}
	return Frame{}, cmp.Or(s.lines.Err(), errors.New("the adapter has gone"))
}

// hearAnswer takes a line that is no frame. Answers come in order, so the first belong to the opening,
// where a refusal is usual: the channel may be closed already.
func (s *slcan) hearAnswer(text []byte, end byte) error {
	switch {
	case len(text) == 0 && s.unanswered > 0:
		s.unanswered--
	case end == slcanRefused: // also behind the rest of a damaged line
		s.refused.Add(1)
		return NotSent
	case len(text) == 0:
		s.refused.Store(0)
	case string(text) == "z" || string(text) == "Z":
		s.refused.Store(0)
		s.unanswered = 0
	case len(text) > 1:
		return Warning("the adapter sent a line that is no frame")
	}
	return nil
}

func (s *slcan) Send(f Frame) error {
	if s.refused.Load() >= maxRefused {
		return ErrFull
	}
	s.line = appendSLCAN(s.line[:0], f)
	_, err := s.port.Write(s.line)
	if err != nil {
		s.torn.Store(true)
	}
	return err
}

// Flush reaches the kernel's queue only. Closing the channel empties a Lawicel adapter's own,
// but no command empties a CANable's.
func (s *slcan) Flush() {
	s.torn.Store(true)
	discard(s.port, unix.TCOFLUSH)
}

func (s *slcan) Bitrate() int { return s.bitrate }

func (s *slcan) Close() error {
	commands := "C\r"
	if s.torn.Load() {
		commands = spoiler + commands
	}
	_, _ = s.port.Write([]byte(commands)) // it may be gone
	return s.port.Close()
}
