package canopen_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"takt/io/can"
	"takt/io/canopen"
	"takt/io/canopen/cantest"
	"takt/io/wire"
)

var name = canopen.At(0x1008, 0)

// The frames follow CiA 301, and serve for the master and for the slave.
var segmented = []string{
	"603#21 08 10 00 0A 00 00 00", "583#60 08 10 00 00 00 00 00",
	"603#00 54 69 6E 79 20 4E 6F", "583#20 00 00 00 00 00 00 00",
	"603#19 64 65 21 00 00 00 00", "583#30 00 00 00 00 00 00 00",
	"603#40 08 10 00 00 00 00 00", "583#41 08 10 00 0A 00 00 00",
	"603#60 00 00 00 00 00 00 00", "583#00 54 69 6E 79 20 4E 6F",
	"603#70 00 00 00 00 00 00 00", "583#19 64 65 21 00 00 00 00",
}

func TestSegmentedTransfers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node, script := cantest.NewNode(t, 3)
		script.Expect(segmented...)
		written := node.Download(name, []byte("Tiny Node!"))
		if text, err := node.ReadText(name); errors.Join(written, err) != nil || text != "Tiny Node!" {
			t.Errorf("%q, %v, %v", text, written, err)
		}
		script.Expect(segmented[6], segmented[7], segmented[8], "583#10 54 69 6E 79 20 4E 6F", "603#80 08 10 00 00 00 04 05", "")
		if _, err := node.ReadText(name); !errors.Is(err, wire.ErrTimeout) {
			t.Errorf("a segment out of turn gave %v", err)
		}
	})
	slave := canopen.NewSlave(3, []canopen.Object{{Address: name, Type: canopen.String, Access: canopen.ReadWrite}})
	slave.Reset()
	cantest.Converse(t, slave, append(segmented,
		"603#40 08 10 01 00 00 00 00", "583#80 08 10 01 11 00 09 06",
		"603#40 09 10 00 00 00 00 00", "583#80 09 10 00 00 00 02 06",
		"703#R", "703#7F", "000#01 00", "", "703#R", "703#85", "000#81 03", "703#00")...)
}

func TestReplies(t *testing.T) {
	for reply, want := range map[string]string{
		"583#4B 00 20 01 FE FF 00 00": "",
		"583#42 00 20 01 FE FF A5 5A": "",
		"583#43 00 20 01 FE FF FF FF": "", // always four bytes
		"583#4B 00 21 01 01 00 00 00, 583#60 00 20 01 00 00 00 00, 583#4B 00 20 01 FE FF 00 00": "", // after two late ones
		"583#43 00 20 01 FE FF 01 00": "2000:01 has 4 bytes, and its declared type 2",
		"583#4F 00 20 01 FE 00 00 00": "2000:01 has 1 bytes",
		"583#80 00 20 01 00 00 02 06": "2000:01: the node has no such object (SDO abort 06020000h)",
		"583#80 00 00 00 31 00 04 06": "the value is too high (SDO abort 06040031h)",
		"583#4B 00 20 01 FE FF":       "", // without the unused bytes
		"583#42 00 20 01 FE FF":       "",
		"583#42 00 20 01 FE":          "2000:01 has 1 bytes",
		"583#42 00 20 01":             "no reply",
		"583#4B 00 20 01 FE":          "no reply",
		"583#43 00 20 01 FE FF":       "no reply",
		"583#80 00 20 01 00 00":       "2000:01: the node refuses, and gives no abort code",
		"583#80 00 20":                "no reply",
		"583#":                        "no reply",
	} {
		synctest.Test(t, func(t *testing.T) {
			node, script := cantest.NewNode(t, 3)
			script.Expect("603#40 00 20 01 00 00 00 00", reply)
			bits, err := node.Read(canopen.At(0x2000, 1), canopen.Int16)
			if want == "" && (err != nil || bits != 0xFFFE) || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
				t.Errorf("%s: %X, %v", reply, bits, err)
			}
		})
	}
}

func TestAfterATimeOutAnotherObjectIsReadFirst(t *testing.T) {
	const (
		write, written       = "603#2F 00 62 01 00 00 00 00", "583#60 00 62 01 00 00 00 00"
		readType, itsType    = "603#40 00 10 00 00 00 00 00", "583#43 00 10 00 91 01 00 00"
		readErrors, noErrors = "603#40 01 10 00 00 00 00 00", "583#4F 01 10 00 00 00 00 00"
		heartbeat            = "703#7F"
	)
	synctest.Test(t, func(t *testing.T) {
		node, script := cantest.NewNode(t, 3)
		for i, step := range []struct {
			frames []string
			want   error
		}{
			{[]string{write, heartbeat}, wire.ErrTimeout},
			{[]string{readType, written + "," + itsType, write, heartbeat}, wire.ErrTimeout}, // the late reply confirms nothing
			{[]string{readType, heartbeat, write, written}, wire.ErrTimeout},                 // sent, but whose reply is that?
			{[]string{readType, itsType, readErrors, noErrors, write, written}, nil},
			{[]string{write, written}, nil},
		} {
			script.Expect(step.frames...)
			if err := node.Write(canopen.At(0x6200, 1), canopen.Uint8, 0); !errors.Is(err, step.want) {
				t.Errorf("write %d: %v, want %v", i, err, step.want)
			}
		}
	})
}

func TestShortRepliesServeIfNothingIsMissing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node, script := cantest.NewNode(t, 3)
		script.Expect(segmented[0], "583#60 08 10 00", segmented[2], "583#20", segmented[4], "583#30",
			segmented[6], "583#41 08 10 00 0A", segmented[8], segmented[9], segmented[10], "583#19 64 65 21")
		written := node.Download(name, []byte("Tiny Node!"))
		if text, err := node.ReadText(name); errors.Join(written, err) != nil || text != "Tiny Node!" {
			t.Errorf("%q, %v, %v", text, written, err)
		}
		script.Expect(segmented[6], segmented[7], segmented[8], segmented[9], segmented[10], "583#19 64 65", "603#80 08 10 00 00 00 04 05", "")
		if text, err := node.ReadText(name); !errors.Is(err, wire.ErrTimeout) || node.Counters.Get(wire.ChecksumErrors) != 1 {
			t.Errorf("a segment that lacks a byte gave %q, %v", text, err)
		}
	})
}

func TestALateAbortThatNamesNoObjectAnswersNoOtherRequest(t *testing.T) {
	const (
		write, written       = "603#2F 00 62 01 00 00 00 00", "583#60 00 62 01 00 00 00 00"
		readType, itsType    = "603#40 00 10 00 00 00 00 00", "583#43 00 10 00 91 01 00 00"
		readErrors, noErrors = "603#40 01 10 00 00 00 00 00", "583#4F 01 10 00 00 00 00 00"
		abort, heartbeat     = "583#80 00 00 00 00 00 02 06", "703#7F"
	)
	for title, steps := range map[string][][]string{ // each is a write, and only the last is confirmed
		"the node catches up": {{write, heartbeat}, {readType, abort + "," + itsType, write, written}},
		"it stays one reply behind": {{write, heartbeat}, {readType, abort, write, itsType},
			{readType, abort + "," + itsType, readErrors, noErrors, write, written}},
		"it refuses the other object too": {{write, heartbeat}, {readType, abort + "," + abort, write, written}},
		"it lost the request, and refuses all others": {{write, heartbeat}, {readType, abort, write, written},
			{readType, abort, readErrors, abort, write, written}},
	} {
		synctest.Test(t, func(t *testing.T) {
			node, script := cantest.NewNode(t, 3)
			for i, frames := range steps {
				want := wire.ErrTimeout
				if i == len(steps)-1 {
					want = nil
				}
				script.Expect(frames...)
				if err := node.Write(canopen.At(0x6200, 1), canopen.Uint8, 0); !errors.Is(err, want) {
					t.Errorf("%s: write %d: %v, want %v", title, i, err, want)
				}
			}
		})
	}
}

func TestOnlyANodeWithoutAFreeChannelIsBusy(t *testing.T) {
	for code, busy := range map[string]bool{"23 00 0A 06": true, "22 00 00 08": false, "21 00 00 08": false, "00 00 04 05": false, "23 00 0A": false} {
		synctest.Test(t, func(t *testing.T) {
			node, script := cantest.NewNode(t, 3)
			script.Expect("603#2F 00 62 01 01 00 00 00", "583#80 00 62 01 "+code)
			if err := node.Write(canopen.At(0x6200, 1), canopen.Uint8, 1); !errors.As(err, new(wire.Refusal)) || wire.IsBusy(err) != busy {
				t.Errorf("%s: %#v", code, err)
			}
		})
	}
}

func TestLSS(t *testing.T) {
	frames := []string{
		"7E5#40 6D 66 69 00 00 00 00", "", "7E5#41 02 00 00 00 00 00 00", "", "7E5#42 03 00 00 00 00 00 00", "",
		"7E5#43 04 00 00 00 00 00 00", "7E4#44 00 00 00 00 00 00 00",
		"7E5#11 05 00 00 00 00 00 00", "7E4#11 00 00 00 00 00 00 00",
		"7E5#13 00 02 00 00 00 00 00", "7E4#13 00 00 00 00 00 00 00",
		"7E5#17 00 00 00 00 00 00 00", "7E4#17 00 00 00 00 00 00 00",
		"7E5#04 00 00 00 00 00 00 00", "",
	}
	identity := canopen.Identity{0x69666D, 2, 3, 4}
	synctest.Test(t, func(t *testing.T) {
		node, script := cantest.NewNode(t, 3)
		script.Expect(frames...)
		if err := node.Network().Configure(identity, 5, 500_000); err != nil {
			t.Error(err)
		}
	})
	var objects []canopen.Object
	for i, part := range identity {
		objects = append(objects, canopen.Object{Address: canopen.At(0x1018, uint8(i+1)), Type: canopen.Uint32, Default: uint64(part)})
	}
	slave := canopen.NewSlave(3, objects)
	slave.HasLSS = true
	slave.Reset()
	cantest.Converse(t, slave, append(append([]string{frames[8], ""}, frames...), "000#82 03", "705#00")...)
	if slave.Bitrate != 500_000 {
		t.Errorf("stored %d", slave.Bitrate)
	}
}

// No sequence of frames makes a slave crash, or send a frame that is not valid.
func FuzzSlave(f *testing.F) {
	f.Add([]byte("\x06\x03\x23\x00\x18\x01\x83\x01\x00\x80\x06\x03\x2F\x00\x1A\x00\x09\x00\x00\x00\x00\x00\x01\x03\x00\x00\x00\x00\x00\x00"))
	value := canopen.Object{Address: canopen.At(0x2000, 0), Type: canopen.Uint32, Access: canopen.ReadWrite, Mappable: true}
	objects := slices.Concat(canopen.Standard(0, true), canopen.TPDOObjects(0, canopen.PDO{Slots: 8}, 254, value), canopen.RPDOObjects(0, canopen.PDO{Slots: 8}, value),
		[]canopen.Object{value, {Address: name, Type: canopen.String, Access: canopen.ReadWrite}})
	f.Fuzz(func(t *testing.T, data []byte) {
		slave := canopen.NewSlave(3, objects)
		slave.HasLSS = true
		slave.Reset()
		for ; len(data) >= 10; data = data[10:] {
			frame := can.New(uint32(data[0]&7)<<8|uint32(data[1]), data[2:10]...)
			if frame.ID == 0 {
				frame.Length = 2
			}
			slave.HearFrame(frame)
			slave.Advance(time.Second)
			for _, sent := range slave.Outgoing() {
				if err := sent.Validate(); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}
