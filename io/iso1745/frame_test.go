package iso1745

import (
	"bytes"
	"slices"
	"testing"
)

func TestBCC(t *testing.T) {
	for text, want := range map[string]byte{"MSW": 0x4A, "G3W": 0x20, "000000": 0x23} { // above, at and below 32
		if got := bcc([]byte(text)); got != want {
			t.Errorf("%s has %#x, want %#x", text, got, want)
		}
	}
}

// The BCC alone misses bit 5, which the forms make up for.
func TestNoSingleWrongBitPasses(t *testing.T) {
	for data, form := range map[string]Form{"006": Short, "156748": Long, "-05000": Signed, " 02500": Signed, "200000": Signed, " 00123": Spaced} {
		for bit := range 8 * (len(data) + blockSize) {
			frame := Reply(data)
			frame[bit/8] ^= 1 << (bit % 8)
			for n := range len(frame) + 1 { // as it arrives
				if _, end := form.findReply(frame[:n]); end > 0 {
					t.Errorf("took %q for %q", frame[:n], data)
				}
			}
		}
	}
}

func isPulse(c byte) bool {
	return bytes.IndexByte([]byte("\x00\x80\xc0\xe0\xf0\xf8\xfc\xfe\xff"), c) >= 0
}

func TestOnlyAPulseMayStandBesideAnACK(t *testing.T) {
	for c := range 256 {
		for _, received := range [][]byte{{byte(c), ack}, {ack, byte(c)}} {
			if start, end := findAcknowledgement(received); isAlone(received[start:end], ack) != isPulse(byte(c)) {
				t.Errorf("took % X out of % X", received[start:end], received)
			}
		}
	}
}

func TestListenerOnASharedLine(t *testing.T) {
	traffic := "\x01\x03\x00\x02\x00\x03\xa4\x0b" + "N17TA*" + "\x0105\x02MS" + setPoint + ":F703006600019F\r\n" + "\x0131\x02MSW\x03K"
	want := []Request{{Address: 5, Command: "ANK", Data: "002"}, {Address: 31, Command: "MSW", Garbled: true}}
	for size := 1; size <= len(traffic); size++ {
		if got := hearInPieces([]byte(traffic), size); !slices.Equal(got, want) {
			t.Errorf("in pieces of %d: %+v", size, got)
		}
	}
}

func hearInPieces(data []byte, size int) (requests []Request) {
	var l Listener
	for piece := range slices.Chunk(data, size) {
		requests = append(requests, l.Hear(piece)...)
	}
	return requests
}

func FuzzFraming(f *testing.F) {
	for _, seed := range []string{value, askValue, setPoint, accepted, refused, "\x02\x02\x03\x03", "\x0105\x02\x03#", "\x02CM3001\x03/"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for form := range Form(len(forms)) {
			start, end := form.findReply(data)
			if frame := data[start:end]; end > 0 && !isAlone(frame, nak) {
				if text := string(textOf(frame)); form.Check(text) != NoFault || !bytes.Equal(frame, Reply(text)) {
					t.Errorf("form %d took %q", form, frame)
				}
			}
		}
		if _, end := findAcknowledgement(data); end > 0 && len(slices.DeleteFunc(slices.Clone(data), isPulse)) != 1 {
			t.Errorf("took an answer out of %q", data)
		}
		data = append(slices.Clip(data), setPoint...)
		heard := hearInPieces(data, len(data))
		if len(heard) == 0 || heard[len(heard)-1] != (Request{Address: 5, Command: "ANK", Data: "002"}) || !slices.Equal(heard, hearInPieces(data, 1)) {
			t.Errorf("heard %+v in %q", heard, data)
		}
	})
}
