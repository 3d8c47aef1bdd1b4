package can

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"takt/io/serial"
)

// A standIn is an adapter at the end of a serial line. Its firmware gets each line, and gives the answer.
type standIn struct {
	firmware func(a *standIn, line string) string
	open     bool
	partial  string // of a line
	previous string // command
	room     int    // if not 0, the next write fails after so many bytes
	refusals int    // frames to come that it has no room for
	answers  bytes.Buffer
	bus      []string
}

func (a *standIn) Read(p []byte) (int, error) { return a.answers.Read(p) }
func (a *standIn) Close() error               { return nil }

func (a *standIn) Write(p []byte) (n int, err error) {
	if a.room > 0 {
		p, err, a.room = p[:a.room], io.ErrShortWrite, 0
	}
	lines := strings.Split(a.partial+string(p), "\r")
	a.partial = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		a.answers.WriteString(a.firmware(a, line))
	}
	return len(p), err
}

// lawicel checks each command, and answers it.
func lawicel(a *standIn, line string) string {
	_, isFrame := parseSLCAN([]byte(line))
	switch {
	case isFrame && a.open && a.refusals > 0:
		a.refusals--
	case isFrame && a.open:
		a.bus = append(a.bus, line)
		return "z\r"
	case line == "O" && !a.open, line == "C" && a.open:
		a.open = !a.open
		return "\r"
	case line == "", line == "S4" && !a.open:
		return "\r"
	}
	return "\a"
}

// canable answers nothing, runs its previous command on an empty line, and checks only a frame's length digit.
func canable(a *standIn, line string) string {
	if line != "" {
		a.previous = line
	}
	switch line = a.previous + "00000"; {
	case line[0] == 'O', line[0] == 'C':
		a.open = line[0] == 'O'
	case line[0] == 't' && line[4] <= '8' && a.open:
		a.bus = append(a.bus, a.previous)
	}
	return ""
}

// heard returns all that a port has to say.
func heard(port Port) (all []string) {
	for {
		switch f, err := port.Receive(); {
		case err == nil:
			all = append(all, Format(f))
		case errors.As(err, new(Warning)):
			all = append(all, err.Error())
		default:
			return all
		}
	}
}

func TestOpeningSendsNothingOld(t *testing.T) {
	const old = "t203101"
	adapters := []*standIn{{firmware: lawicel}, {firmware: canable}, {firmware: canable, open: true, previous: old}}
	for cut := range len(old) + 1 {
		adapters = append(adapters, &standIn{firmware: lawicel, open: true, partial: old[:cut]})
		if cut <= len("t203") { // beyond that, a CANable sends a frame however the line ends
			adapters = append(adapters, &standIn{firmware: canable, open: true, partial: old[:cut]})
		}
	}
	for i, a := range adapters {
		port, _ := OpenSLCAN(a, 125_000)
		err := port.Send(New(0x80))
		if said := heard(port); err != nil || said != nil || !slices.Equal(a.bus, []string{"t0800"}) {
			t.Errorf("adapter %d: sent %q, heard %q, %v", i, a.bus, said, err)
		}
	}
}

func TestClosingCompletesNoTornFrame(t *testing.T) {
	a := &standIn{firmware: lawicel}
	port, _ := OpenSLCAN(a, 125_000)
	a.room = len("t20310") // with C, that would be 203#0C
	if err := port.Send(New(0x203, 0)); err == nil || port.Close() != nil || a.bus != nil || a.open {
		t.Errorf("sent %q, open %v, %v", a.bus, a.open, err)
	}
}

func TestEachRefusedFrameIsReported(t *testing.T) {
	a := &standIn{firmware: lawicel, refusals: 2}
	a.answers.WriteString("t1830\r") // it comes before the answers to the opening
	port, _ := OpenSLCAN(a, 125_000)
	err := errors.Join(port.Send(New(0x201)), port.Send(New(0x202)), port.Send(New(0x203)))
	if said := heard(port); err != nil || !slices.Equal(said, []string{"183#", string(NotSent), string(NotSent)}) || !slices.Equal(a.bus, []string{"t2030"}) {
		t.Errorf("sent %q, heard %q, %v", a.bus, said, err)
	}
}

func TestARefusalCountsFromAnAdapterThatAnswersNoCommand(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := &standIn{firmware: canable}
		port, _ := OpenSLCAN(a, 125_000)
		time.Sleep(time.Second)
		a.answers.WriteString("t703105\r\a")
		if said := heard(port); !slices.Equal(said, []string{"703#05", string(NotSent)}) {
			t.Errorf("heard %q", said)
		}
	})
}

func TestOnlyManyRefusalsInARowMeanFull(t *testing.T) {
	for refusals, want := range map[int]error{maxRefused - 1: nil, maxRefused: ErrFull} {
		a := &standIn{firmware: lawicel}
		port, _ := OpenSLCAN(a, 125_000)
		for _, frames := range []int{refusals + 1, refusals} { // the first round ends with one that goes out
			a.refusals = refusals
			for range frames {
				_ = port.Send(New(0x80))
			}
		}
		if heard(port); !errors.Is(port.Send(New(0x80)), want) {
			t.Errorf("after %d refusals, want %v", refusals, want)
		}
	}
}

func TestWhatTheKernelKeptFromBeforeTheOpeningIsDropped(t *testing.T) {
	pty, err := serial.NewPTY()
	if err != nil {
		t.Fatal(err)
	}
	defer pty.Close()
	line, err := serial.Open(pty.Path, serial.Settings{Baud: 115200, Format: serial.Format{DataBits: 8, Parity: 'N', StopBits: 1}})
	if err != nil {
		t.Fatal(err)
	}
	_, _ = pty.WriteString("t183101\r")
	port, err := OpenSLCAN(line, 125_000)
	if err != nil {
		t.Fatal(err)
	}
	defer port.Close()
	_, _ = pty.WriteString("t183102\r")
	if f, err := port.Receive(); err != nil || Format(f) != "183#02" {
		t.Error(Format(f), err)
	}
}
