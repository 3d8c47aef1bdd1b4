package rlc

import (
	"errors"
	"regexp"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"takt/io/serial"
	"takt/io/serial/serialtest"
	"takt/io/wire"
)

// A strictMeter takes all since the last terminator as one request, and is deaf while it works on that.
type strictMeter struct {
	heard     []byte
	deafUntil time.Time
	done      []string
}

var validRequest = regexp.MustCompile(`^(N5)?([TR][A-Z]|V[A-Z]-?\d+|P)[*$]$`)

func (m *strictMeter) Hear(data []byte) (reply []byte, delay time.Duration) {
	for _, c := range data {
		if time.Now().Before(m.deafUntil) {
			break
		}
		if m.heard = append(m.heard, c); c != '*' && c != '$' {
			continue
		}
		if validRequest.Match(m.heard) {
			m.done = append(m.done, string(m.heard))
		}
		if string(m.heard) == "N5TA*" {
			reply = []byte("05 INA         875\r\n")
		}
		m.heard, m.deafUntil = nil, time.Now().Add(executionTime)
	}
	return reply, executionTime
}

func withMeter(t *testing.T, test func(t *testing.T, m *Master, meter *strictMeter)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		near, far := serial.Pipe(settings)
		meter := new(strictMeter)
		go func() { _ = serial.Serve(far, settings, meter) }()
		line := serial.NewLine(settings, func() (serial.Port, error) { return near, nil })
		if err := line.Open(); err != nil {
			t.Fatal(err)
		}
		defer line.Close()
		test(t, &Master{Station: line.Station("d"), Address: 5}, meter)
	})
}

func TestAMeterTakesItsRequestAfterOtherFramesAndNoneOfThem(t *testing.T) {
	for _, other := range []string{serialtest.Hex("11 03 00 6B 00 03 76 87"), ":1103006B00037E\r\n", "\x0105\x02MSW\x03J", "\x11*", "RA", "P", "N5VM35"} {
		withMeter(t, func(t *testing.T, m *Master, meter *strictMeter) {
			foreign := func() error {
				_, err := m.Station.Line.Station("other").Exchange(&serial.Exchange{Request: []byte(other), Rest: 20 * time.Millisecond})
				return err
			}
			err := errors.Join(foreign(), m.Write(Register{ID: 'M'}, "350"), foreign())
			reading, readErr := m.Read(input)
			if err != nil || reading != "875" || !slices.Equal(meter.done, []string{"N5VM350*", "N5TA*"}) {
				t.Errorf("after %q: %q, %v, %v; it carried out %q", other, reading, err, readErr, meter.done)
			}
		})
	}
}

func TestOnlyTroubleCostsAFlushOnALineOfMeters(t *testing.T) {
	const ask, reply = "N5TA*", "05 INA         875\r\n"
	synctest.Test(t, func(t *testing.T) {
		line, port := serialtest.NewLine(t, settings)
		line.Trace.Listen() // so that the frames are described
		m := &Master{Station: line.Station("d"), Address: 5}
		port.Expect(ask, reply, ask, "", "N?*", "", ask, reply, ask, reply+"\x00", "N?*", "", ask, reply, ask, reply)
		for i, want := range []error{nil, wire.ErrTimeout, nil, nil, nil, nil} {
			if _, err := m.Read(input); !errors.Is(err, want) {
				t.Errorf("read %d: %v", i, err)
			}
		}
	})
}

func TestTheEchoOfAFlushIsNoNoise(t *testing.T) {
	const ask, reply = "N5TA*", "05 INA         875\r\n"
	synctest.Test(t, func(t *testing.T) {
		line, port := serialtest.NewLine(t, serial.Settings{Baud: 9600, Format: serial.Format8N1, Echo: true})
		m := &Master{Station: line.Station("d"), Address: 5}
		port.Expect(ask, ask, "N?*", "N?*", ask, ask+reply, ask, ask+reply)
		for i, want := range []error{wire.ErrTimeout, nil, nil} {
			if _, err := m.Read(input); !errors.Is(err, want) || line.Counters.Get(wire.Noise) != 0 {
				t.Errorf("read %d: %v, and %d bytes of noise", i, err, line.Counters.Get(wire.Noise))
			}
		}
	})
}
