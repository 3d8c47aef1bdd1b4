package iso1745

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"takt/io/serial"
	"takt/io/serial/serialtest"
	"takt/io/wire"
)

var settings = serial.Settings{Baud: 9600, Format: serial.Format8N1}

const (
	askValue = "\x0105\x02MSW\x03J"
	askFault = "\x0105\x02ERR\x03F"
	setPoint = "\x0105\x02ANK002\x03u"
	value    = "\x02-05000\x03;"
	accepted = "\x06"
	refused  = "\x15"
)

// script runs a test against requests, each followed by its reply.
func script(t *testing.T, frames []string, test func(t *testing.T, m *Master)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		line, transcript := serialtest.NewLine(t, settings)
		transcript.Expect(frames...)
		test(t, &Master{Station: line.Station("d"), Address: 5})
	})
}

func TestRead(t *testing.T) {
	for name, c := range map[string]struct {
		reply string
		want  error
	}{
		"clean":              {value, nil},
		"after noise":        {"\x00\x15\x02\x06" + value, nil},
		"between glitches":   {"\x00" + value + "\xff", nil},
		"after Modbus":       {serialtest.Hex("15 03 02 00 06 08 45") + value, nil},
		"silence":            {"", wire.ErrTimeout},
		"wrong BCC":          {"\x02-05001\x03;", wire.ErrCorrupt},
		"no BCC":             {"\x02-05000\x03", wire.ErrCorrupt},
		"two zeros lost":     {"\x02-050\x03;", wire.ErrCorrupt},
		"two zeros more":     {"\x02-0500000\x03;", wire.ErrCorrupt},
		"5 turned into NAK":  {"\x02-0\x15000\x03;", wire.ErrCorrupt},
		"sign in the middle": {"\x020-5000\x03;", wire.ErrCorrupt},
		"ACK":                {accepted, wire.ErrCorrupt},
		"NAK in noise":       {"\x31\x15", wire.ErrCorrupt},
		"echo":               {askValue + value, serial.ErrEcho},
	} {
		t.Run(name, func(t *testing.T) {
			script(t, []string{askValue, c.reply}, func(t *testing.T, m *Master) {
				if data, err := m.Read("MSW", Signed); !errors.Is(err, c.want) || err == nil && Number(data) != -5000 {
					t.Errorf("got %q, %v; want %v", data, err, c.want)
				}
			})
		})
	}
}

func TestAnEchoIsNoText(t *testing.T) {
	const ask = "\x0105\x02GER\x03S"
	script(t, []string{ask, ask}, func(t *testing.T, m *Master) {
		if data, err := m.Read("GER", Text); !errors.Is(err, serial.ErrEcho) {
			t.Errorf("got %q, %v", data, err)
		}
	})
}

func TestWrite(t *testing.T) {
	for name, c := range map[string]struct {
		frames  []string
		want    error
		garbled int64
	}{
		"accepted":            {[]string{accepted}, nil, 0},
		"between glitches":    {[]string{"\x00\xfe" + accepted + "\xff"}, nil, 0},
		"NAK and glitches":    {[]string{"\x00" + refused + "\x00", askFault, "\x00\x02015\x037"}, errGarbled, 1},
		"glitches only":       {[]string{"\x00\xff"}, wire.ErrCorrupt, 1},
		"ACK in a long break": {[]string{"\x00\x00\x00\x00" + accepted}, wire.ErrCorrupt, 1},
		"ACK in noise":        {[]string{"\xf7\x06\x00"}, wire.ErrCorrupt, 1},
		"ACK before noise":    {[]string{"\x06\x03\x02"}, wire.ErrCorrupt, 1},
		"data":                {[]string{value}, wire.ErrCorrupt, 1},
		"garbled":             {[]string{refused, askFault, "\x02015\x037"}, errGarbled, 1},
		"garbled twice":       {[]string{refused, askFault, refused, askFault, "\x02015\x037"}, errGarbled, 1},
		"NAK without reason":  {[]string{refused, askFault, "\x02000\x033"}, errStrayNAK, 1},
		"reason lost":         {[]string{refused, askFault, ""}, wire.ErrTimeout, 0},
		"programming":         {[]string{refused, askFault, refused, askFault, refused}, errProgramming, 0},
	} {
		t.Run(name, func(t *testing.T) {
			script(t, append([]string{setPoint}, c.frames...), func(t *testing.T, m *Master) {
				err, counters := m.Write("ANK", "002"), &m.Station.Counters
				if !errors.Is(err, c.want) || errors.As(err, new(wire.Refusal)) {
					t.Errorf("got %v, want %v", err, c.want)
				}
				if garbled, refusals := counters.Get(wire.ChecksumErrors), counters.Get(wire.Refusals); garbled != c.garbled || refusals != 0 {
					t.Errorf("counted %d checksum errors and %d refusals", garbled, refusals)
				}
			})
		})
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		reply  string
		code   uint32
		reason string
	}{
		{"\x02010\x032", 10, "does not know the command"},
		{"\x02011\x033", 11, "too few characters"},
		{"\x02012\x030", 12, "too many characters"},
		{"\x02013\x031", 13, "not allowed"},
		{"\x02014\x036", 14, "out of its range"},
		{"\x02099\x033", 99, "unknown error 99"},
	} {
		script(t, []string{askValue, refused, askFault, c.reply}, func(t *testing.T, m *Master) {
			_, err := m.Read("MSW", Signed)
			refusal, _ := errors.AsType[wire.Refusal](err)
			if refusal.Code != c.code || !strings.Contains(refusal.Reason, c.reason) || m.Station.Counters.Get(wire.Refusals) != 1 {
				t.Errorf("error %d gave %#v", c.code, err)
			}
		})
	}
}

func TestAMissingOptionIsRefusedDespiteGlitches(t *testing.T) {
	script(t, []string{askValue, "\x00" + refused, askFault, "\x00\x02010\x032"}, func(t *testing.T, m *Master) {
		_, err := m.Read("MSW", Signed)
		if refusal, _ := errors.AsType[wire.Refusal](err); refusal.Code != 10 || m.Station.Counters.Get(wire.Noise) != 2 {
			t.Errorf("got %v, and %d bytes of noise", err, m.Station.Counters.Get(wire.Noise))
		}
	})
}

// On a wire, each byte arrives on its own.
func TestNoiseThatBeginsLikeAnACKIsNone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := serial.Pipe(settings)
		go func() {
			time.Sleep(50 * time.Millisecond)
			for _, c := range []byte("\x00\x06\x00\xff\x41") {
				_, _ = far.Write([]byte{c})
			}
		}()
		line := serial.NewLine(settings, func() (serial.Port, error) { return near, nil })
		if err := line.Open(); err != nil {
			t.Fatal(err)
		}
		defer line.Close()
		if err := (&Master{Station: line.Station("d"), Address: 5}).Write("ANK", "002"); !errors.Is(err, wire.ErrCorrupt) {
			t.Errorf("got %v", err)
		}
	})
}

// A player answers each command with a fixed reply.
type player struct {
	Listener
	replies map[string]string
}

func (p *player) Hear(data []byte) (reply []byte, delay time.Duration) {
	for _, r := range p.Listener.Hear(data) {
		reply = []byte(p.replies[r.Command])
	}
	return reply, 0
}

// A pipe delivers a reply's first byte on its own, so here it does pass for a NAK at first.
func TestNoiseThatBeginsWithNAKIsNoRefusal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := serial.Pipe(settings)
		go func() {
			_ = serial.Serve(far, settings, &player{replies: map[string]string{"MSW": refused + value[1:], "ERR": "\x02000\x033", "MAX": value}})
		}()
		line := serial.NewLine(settings, func() (serial.Port, error) { return near, nil })
		if err := line.Open(); err != nil {
			t.Fatal(err)
		}
		defer line.Close()
		m := &Master{Station: line.Station("d"), Address: 5}
		if _, err := m.Read("MSW", Signed); !errors.Is(err, errStrayNAK) {
			t.Errorf("got %v", err)
		}
		if data, err := m.Read("MAX", Signed); data != "-05000" {
			t.Errorf("then got %q, %v", data, err)
		}
	})
}

// What a read returns stands on the line with its BCC, and its number is the one in the digits.
func FuzzReplies(f *testing.F) {
	for form, data := range []string{Short: "014", Long: "156748", Signed: "-05000", Spaced: " 00123", Text: "CM3001"} {
		f.Add(uint8(form), "\x02", data, false)
		f.Add(uint8(form), "", data, true)
	}
	f.Fuzz(func(t *testing.T, which uint8, before, data string, afterNAK bool) {
		form, reply := Form(int(which)%len(forms)), before+string(Reply(data))
		frames := []string{askValue, reply}
		if afterNAK {
			frames = []string{askValue, refused, askFault, reply}
		}
		script(t, frames, func(t *testing.T, m *Master) {
			m.Station.Line.Trace.Listen() // so that the frames are described
			got, err := m.Read("MSW", form)
			if refusal, ok := errors.AsType[wire.Refusal](err); ok {
				got, form = Short.Format(int(refusal.Code)), Short
			} else if err != nil {
				return
			}
			if afterNAK != (err != nil) || !strings.Contains(reply, string(Reply(got))) || form.Check(got) != NoFault {
				t.Errorf("took %q, %v out of %q", got, err, reply)
			}
			if again := form.Format(Number(got)); form != Text && strings.TrimLeft(again, " 0") != strings.TrimLeft(got, " 0") && got != "-00000" {
				t.Errorf("%q is %d", got, Number(got))
			}
		})
	})
}
