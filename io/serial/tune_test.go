package serial

import (
	"errors"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// fakeKernel plays a driver that keeps one struct, as words, and knows only the two requests for it.
func fakeKernel(get, set uintptr, words []uint32) ioctl {
	return func(request uintptr, arg unsafe.Pointer) error {
		switch passed := unsafe.Slice((*uint32)(arg), len(words)); request {
		case get:
			copy(passed, words)
		case set:
			copy(words, passed)
		default:
			return unix.ENOTTY
		}
		return nil
	}
}

// The flags are those of linux/serial.h: 1 enabled, 2 RTS on send, 4 RTS after send,
// 10h receive while sending, 20h termination, 200h RS-422.
func TestRS485KeepsTheBoardsTerminationAndDelays(t *testing.T) {
	for _, c := range []struct {
		settings      Settings
		before, after uint32
	}{
		{Settings{RS485: RTSHigh}, 0x00, 0x03},
		{Settings{RS485: RTSHigh}, 0x24, 0x23},
		{Settings{RS485: RTSLow}, 0x23, 0x25},
		{Settings{RS485: RTSHigh}, 0x231, 0x23},
		{Settings{RS485: RTSHigh, Echo: true}, 0x30, 0x33},
	} {
		held := []uint32{c.before, 2, 5, 0, 0, 0, 0, 0}
		err := enableRS485(fakeKernel(unix.TIOCGRS485, unix.TIOCSRS485, held), c.settings)
		if err != nil || !slices.Equal(held, []uint32{c.after, 2, 5, 0, 0, 0, 0, 0}) {
			t.Errorf("%+v turned %#x into %#x, %v", c.settings, c.before, held, err)
		}
	}
	held := []uint32{0x20}
	if err := enableRS485(fakeKernel(0, unix.TIOCSRS485, held), Settings{RS485: RTSHigh}); !errors.Is(err, unix.ENOTTY) || held[0] != 0x20 {
		t.Errorf("settings that cannot be read became %#x, %v", held, err)
	}
}

func TestLowLatencyChangesNothingElse(t *testing.T) {
	before := []uint32{4, 1, 0x3F8, 4, 0x40, 16, 0, 24000000, 50, 0, 3000, 1, 2, 3, 4, 5, 6, 7}
	held, want := slices.Clone(before), slices.Clone(before)
	if askForLowLatency(fakeKernel(0, unix.TIOCSSERIAL, held)); !slices.Equal(held, before) {
		t.Errorf("settings that cannot be read became %#x", held)
	}
	want[4] = 0x2040
	if askForLowLatency(fakeKernel(unix.TIOCGSERIAL, unix.TIOCSSERIAL, held)); !slices.Equal(held, want) {
		t.Errorf("got %#x", held)
	}
}
