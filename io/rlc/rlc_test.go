package rlc

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"

	"takt/io/serial"
	"takt/io/serial/serialtest"
	"takt/io/wire"
)

var (
	settings = serial.Settings{Baud: 9600, Format: serial.Format8N1}
	input    = Register{'A', "INA"}
)

// read asks the meter at 5 for its input.
func read(t *testing.T, reply string) (reading Reading, err error) {
	synctest.Test(t, func(t *testing.T) {
		line, port := serialtest.NewLine(t, settings)
		line.Trace.Listen() // so that the frames are described
		port.Expect("N5TA*", reply)
		reading, err = (&Master{Station: line.Station("d"), Address: 5}).Read(input)
	})
	return reading, err
}

// With each reply is its value and decimals, or what else comes of it.
var replies = map[string]string{
	"05 INA         875\r\n":       "875 0",
	" 5 INA      -250.5\r\n":       "-250.5 1",
	"       12,50\r\n":             "12.5 2",
	"\x0005 INA         875\r\n":   "875 0",
	"\x00\xff         875\r\n\x00": "875 0",
	"06 IN\x00         875\r\n":    "garbled",
	"         8875\r\n":            "garbled",
	"05 INA*      99999\r\n":       "out of range",
	"05 INA        OLOL\r\n":       "out of range",
	"05 INA       -....\r\n":       "out of range",
	"06 INA         875\r\n":       "garbled",
	"05 INB         875\r\n":       "garbled",
	"05 INA        875\r\n":        "garbled",
	"05 INA         8 5\r\n":       "garbled",
	"05 INA         1e5\r\n":       "garbled",
	"05 INA         875\r":         "garbled",
}

func TestReplies(t *testing.T) {
	for reply, want := range replies {
		reading, err := read(t, reply)
		value, decimals, ok := reading.Number()
		got := fmt.Sprint(value, decimals)
		if errors.Is(err, wire.ErrCorrupt) {
			got = "garbled"
		} else if err == nil && !ok {
			got = "out of range"
		}
		if got != want {
			t.Errorf("%q gave %s, %v; want %s", reply, got, err, want)
		}
	}
}

func TestWritesAreNotAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		line, port := serialtest.NewLine(t, settings)
		port.Expect("N17VM-350*", "", "RA*", "")
		station := line.Station("d")
		if err := errors.Join((&Master{station, 17}).Write(Register{ID: 'M'}, "-350"), (&Master{station, 0}).Reset(input)); err != nil {
			t.Error(err)
		}
	})
}

// A number is taken only from a whole line for this meter, and has just the digits that stand there.
func FuzzReplies(f *testing.F) {
	for reply := range replies {
		f.Add(reply)
	}
	f.Fuzz(func(t *testing.T, reply string) {
		reading, err := read(t, reply)
		value, decimals, ok := reading.Number()
		if err != nil || !ok {
			return
		}
		field := fmt.Sprintf("%12s\r\n", reading)
		if !regexp.MustCompile(`([0 ]5 INA|(^|\n)[^-A-Z\d *.,]*)` + regexp.QuoteMeta(field)).MatchString(reply) {
			t.Errorf("took %q out of %q", reading, reply)
		}
		digits, err := strconv.Atoi(strings.NewReplacer(".", "", ",", "").Replace(string(reading)))
		if err != nil || value != float64(digits)/math.Pow10(decimals) {
			t.Errorf("%q is %v with %d decimals", reading, value, decimals)
		}
	})
}

func hearInPieces(data string, size int) (requests []Request) {
	var l Listener
	for piece := range slices.Chunk([]byte(data), size) {
		requests = append(requests, l.Hear(piece)...)
	}
	return requests
}

// A meter hears only what was sent, in whatever pieces, and no noise keeps it from the next request.
func FuzzRequests(f *testing.F) {
	f.Add("N17VM-3.5$TA*N05P*\x01\x03*")
	f.Add(strings.Repeat("x", 254))
	f.Fuzz(func(t *testing.T, data string) {
		data += "N5TA*"
		heard := hearInPieces(data, len(data))
		if len(heard) == 0 || heard[len(heard)-1] != (Request{Address: 5, Command: 'T', ID: 'A'}) || !slices.Equal(heard, hearInPieces(data, 1)) {
			t.Fatalf("heard %+v in %q, and byte by byte %+v", heard, data, hearInPieces(data, 1))
		}
		for _, r := range heard {
			if r.Command != 'P' && !strings.Contains(data, fmt.Sprintf("%c%c%s", r.Command, r.ID, r.Data)) {
				t.Errorf("heard %+v in %q", r, data)
			}
		}
	})
}
