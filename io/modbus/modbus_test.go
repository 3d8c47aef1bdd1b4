package modbus

import (
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	library "github.com/simonvetter/modbus"
	"pgregory.net/rapid"

	"takt/io/serial"
	"takt/io/serial/serialtest"
	"takt/io/wire"
)

var (
	bytesOf  = serialtest.Hex
	settings = serial.Settings{Baud: 115200, Format: serial.Format8N1}
)

// The frames are the well-known examples of the Modbus specifications, for unit 17.
func TestFramesOfTheSpecification(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		line, port := serialtest.NewLine(t, settings)
		m, values, coils := &Master{Station: line.Station("d"), Framing: RTU, Unit: 17}, make([]uint16, 3), make([]uint16, 37)
		port.Expect(
			bytesOf("11 03 00 6B 00 03 76 87"), bytesOf("11 03 06 AE 41 56 52 43 40 49 AD"),
			bytesOf("11 01 00 13 00 25 0E 84"), bytesOf("11 01 05 CD 6B B2 0E 1B 45 E6"),
			bytesOf("11 05 00 AC FF 00 4E 8B"), bytesOf("11 05 00 AC FF 00 4E 8B"),
			bytesOf("11 06 00 01 00 03 9A 9B"), bytesOf("11 06 00 01 00 03 9A 9B"),
			bytesOf("11 10 00 01 00 02 04 00 0A 01 02 C6 F0"), bytesOf("11 10 00 01 00 02 12 98"))
		err := errors.Join(m.Read(HoldingRegisters, 107, values), m.Read(Coils, 19, coils),
			m.WriteCoil(172, true), m.WriteRegister(1, 3), m.WriteRegisters(1, []uint16{10, 258}))
		if err != nil || !slices.Equal(values, []uint16{0xAE41, 0x5652, 0x4340}) || !slices.Equal(coils[:9], []uint16{1, 0, 1, 1, 0, 0, 1, 1, 1}) {
			t.Errorf("%v, %X, %v", err, values, coils)
		}

		m.Framing = ASCII
		port.Expect(":1103006B00037E\r\n", ":1183026A\r\n", ":1103006B00037E\r\n", ":11830B61\r\n")
		if refusal, ok := errors.AsType[wire.Refusal](m.Read(HoldingRegisters, 107, values)); !ok || refusal.Code != 2 {
			t.Errorf("got %v", refusal)
		}
		if err := m.Read(HoldingRegisters, 107, values); !errors.Is(err, wire.ErrTimeout) {
			t.Errorf("a gateway's word that nobody answers gave %v", err)
		}
	})
}

func TestGlitchesAroundAReplyDoNoHarm(t *testing.T) {
	for _, framing := range []Framing{RTU, ASCII} {
		synctest.Test(t, func(t *testing.T) {
			line, port := serialtest.NewLine(t, settings)
			m, values := &Master{Station: line.Station("d"), Framing: framing, Unit: 17}, make([]uint16, 1)
			frame := func(message string) string { return string(framing.encode([]byte(bytesOf(message)))) }
			for c := range 256 {
				glitch := string([]byte{byte(c)})
				port.Expect(frame("11 03 0001 0001"), glitch+frame("11 03 02 0007")+glitch, frame("11 06 0001 0003"), glitch+frame("11 86 02")+glitch)
				read, written := m.Read(HoldingRegisters, 1, values), m.WriteRegister(1, 3)
				if read != nil || values[0] != 7 || !errors.As(written, new(wire.Refusal)) {
					t.Fatalf("with %02X: %v, %v, %v", c, values, read, written)
				}
			}
		})
	}
}

// A timed port notes when it was last written to.
type timed struct {
	serial.Port
	sent time.Time
}

func (p *timed) Write(data []byte) (int, error) {
	p.sent = time.Now()
	return p.Port.Write(data)
}

// At 1200 baud, 3.5 characters of 11 bits are 32.08 ms, and of 12 bits 35 ms.
func TestTheGapCountsElevenBitsOnBothSidesOfRTU(t *testing.T) {
	for name, want := range map[string]time.Duration{"8N1": 32083, "8E1": 32083, "8E2": 35000} {
		synctest.Test(t, func(t *testing.T) {
			format, _ := serial.ParseFormat(name)
			_, script := serialtest.NewLine(t, settings)
			port := &timed{Port: script}
			line := serial.NewLine(serial.Settings{Baud: 1200, Format: format}, func() (serial.Port, error) { return port, nil })
			_ = line.Open()
			for i, framing := range []Framing{RTU, RTU, ASCII, RTU} {
				frame, heard := string(framing.encode([]byte{1, 6, 0, 1, 0, 3})), time.Now()
				script.Expect(frame, frame)
				err := (&Master{Station: line.Station("d"), Framing: framing, Unit: 1}).WriteRegister(1, 3)
				if gap := port.sent.Sub(heard); err != nil || gap/time.Microsecond != want {
					t.Errorf("%s, request %d: after %v, %v", name, i, gap, err)
				}
			}
		})
	}
}

func TestTimeoutsFollowTheBaudRate(t *testing.T) {
	for _, baud := range []int{300, 9600, 115200} {
		synctest.Test(t, func(t *testing.T) {
			s := serial.Settings{Baud: baud, Format: serial.Format{DataBits: 8, Parity: 'E', StopBits: 1}}
			near, far := serial.Pipe(s)
			defer near.Close()
			go func() { _ = serial.Serve(far, s, &memory{}) }()
			line := serial.NewLine(s, func() (serial.Port, error) { return near, nil })
			m, values := &Master{Station: line.Station("d"), Framing: RTU, Unit: 1}, make([]uint16, MaxReadRegisters)
			if err := errors.Join(line.Open(), m.WriteRegisters(0, values[:MaxWriteRegisters]), m.Read(HoldingRegisters, 0, values)); err != nil {
				t.Errorf("at %d baud: %v", baud, err)
			}
			m.Unit = 2
			start := time.Now()
			if err, waited := m.Read(HoldingRegisters, 0, values[:1]), time.Since(start); !errors.Is(err, wire.ErrTimeout) || waited > s.Duration(19)+310*time.Millisecond {
				t.Errorf("at %d baud: %v after %v", baud, err, waited)
			}
		})
	}
}

// memory is unit 1, whose four tables are one.
type memory struct {
	cells    [1 << 16]uint16
	listener Listener
}

func (m *memory) Handle(r *Request) error {
	if r.IsWrite() {
		copy(m.cells[r.Address:], r.Values)
	}
	copy(r.Values, m.cells[r.Address:])
	return nil
}

func (m *memory) Hear(data []byte) ([]byte, time.Duration) {
	return m.listener.Hear(data, RTU, 1, m), 0
}

// This also tests the stand-in for the serial package that the library imports.
func TestAnotherMasterCanUseOurSlave(t *testing.T) {
	pty, err := serial.NewPTY()
	if err != nil {
		t.Fatal(err)
	}
	defer pty.Close()
	go func() { _ = serial.Serve(pty, settings, &memory{}) }()
	c, _ := library.NewClient(&library.ClientConfiguration{URL: "rtu://" + pty.Path, Speed: 115200, Timeout: time.Minute, Logger: silentLog})
	if err := c.Open(); err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	pattern := []bool{true, false, false, true, true, false, true, false, true}
	written := errors.Join(c.WriteFloat32(10, 12.5), c.WriteCoils(20, pattern), c.WriteCoil(29, true), c.WriteRegister(12, 7))
	words, wordsErr := c.ReadRegisters(10, 3, library.INPUT_REGISTER)
	bits, bitsErr := c.ReadDiscreteInputs(20, 10)
	if err := errors.Join(written, wordsErr, bitsErr); err != nil || !slices.Equal(words, []uint16{0x4148, 0, 7}) || !slices.Equal(bits, append(pattern, true)) {
		t.Errorf("%v, %X, %v", err, words, bits)
	}
}

func TestMergeCoversEverySpanWithinTheLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		spans := rapid.SliceOf(rapid.Custom(func(t *rapid.T) Span {
			return Span{Table(rapid.IntRange(3, 4).Draw(t, "table")), rapid.IntRange(0, 60).Draw(t, "start"), rapid.IntRange(1, 4).Draw(t, "count")}
		})).Draw(t, "spans")
		most, covered := rapid.IntRange(4, 20).Draw(t, "most"), 0
		for _, b := range Merge(spans, most, 0) {
			used := map[int]bool{}
			for _, i := range b.Members {
				s := spans[i]
				if covered++; s.Table != b.Table || s.Start < b.Start || s.End() > b.End() {
					t.Fatalf("%v is not within %v", s, b)
				}
				for at := s.Start; at < s.End(); at++ {
					used[at] = true
				}
			}
			if b.Count > most || len(used) != b.Count {
				t.Fatalf("%v is too long, or spans a gap", b)
			}
		}
		if covered != len(spans) {
			t.Fatalf("%d of %d are covered", covered, len(spans))
		}
	})
	if got := Merge([]Span{{Coils, 1, 1}, {Coils, 0, 1}, {Coils, 5, 1}}, 1, 3); len(got) != 1 || got[0].Count != 6 {
		t.Errorf("got %v", got)
	}
}
