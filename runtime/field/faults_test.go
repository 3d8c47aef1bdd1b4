package field_test

import (
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"takt/io/modbus"
	"takt/io/serial"
	"takt/scan"
)

// These are faults that people meet on real lines. Each runs on a pty or a loopback socket.

func TestALateReplyNeverLandsInAnotherTag(t *testing.T) {
	t.Parallel()
	s := newSlaves(func(w io.Writer, n int, _, reply []byte) {
		if late := map[int]time.Duration{10: 130, 21: 230, 32: 280}[n]; late > 0 { // after the time-out, and after the quiet
			time.Sleep(late * time.Millisecond)
		}
		_, _ = w.Write(reply)
		time.Sleep(3 * time.Millisecond)
	})
	r := s.overPTY(t, "timeout: 100ms", device(1, ""), judge)
	s.more(r, 50)
	r.Await("d1.y", "1020")
	r.Until("time-outs are counted", func() bool { return r.Number("sys.devices.d1.timeouts") >= 3 })
}

func echoing(w io.Writer, _ int, request, reply []byte) {
	_, _ = w.Write(slices.Concat(request, reply))
}

func TestAnEchoIsStrippedOrNamed(t *testing.T) {
	t.Parallel()
	const absent = "  d9: {model: modbus, bus: b, address: 9, tags: {out: {holding: 1, kind: output}}}\n"
	const writer = "function scan() d1.out = 7 end"
	s := newSlaves(echoing)
	r := s.overPTY(t, "echo: true", strings.ReplaceAll(absent, "9", "1")+absent, writer)
	r.Until("the write arrives", func() (done bool) { s.locked(func() { done = s.written[[2]int{1, 1}] == 7 }); return done })
	r.AwaitLog("d9: offline: no reply")

	r = newSlaves(echoing).overPTY(t, "", device(1, "")+absent, judge)
	r.AwaitLog("d1: offline: the line seems to echo")
	r.AwaitLog("d9: offline: the line seems to echo")

	newSlaves(nil).overPTY(t, "echo: true", device(1, ""), judge).AwaitLog("does not echo")
}

func TestNoiseBeforeAReplyIsCountedAndSkipped(t *testing.T) {
	t.Parallel()
	s := newSlaves(func(w io.Writer, _ int, _, reply []byte) { _, _ = w.Write(append([]byte{0xFF, 1, 3, 2}, reply...)) })
	r := s.overPTY(t, "timeout: 20s", device(1, ""), judge)
	r.Await("d1.y", "1020")
	r.Until("noise is counted", func() bool { return r.Number("sys.buses.b.noise") >= 8 })
	if c := r.Status().Devices["d1"].Counters; c["timeouts"]+c["checksum_errors"] != 0 || int(c["noise"])%4 != 0 {
		t.Error(c)
	}
}

func TestAReplyInPiecesIsOneReply(t *testing.T) {
	t.Parallel()
	s := newSlaves(func(w io.Writer, _ int, _, reply []byte) {
		for piece := range slices.Chunk(reply, 3) {
			time.Sleep(16 * time.Millisecond)
			_, _ = w.Write(piece)
		}
	})
	r := s.overPTY(t, "timeout: 20s", device(1, ""), judge)
	r.Until("ten requests", func() bool { return r.Number("sys.buses.b.requests") > 10 })
	if r.Await("d1.y", "1020"); r.Number("sys.buses.b.noise")+r.Number("sys.buses.b.checksum_errors") != 0 {
		t.Error(r.Status().Buses)
	}
}

func TestADeadUnitIsRarelyAskedWhileAnotherIsWritten(t *testing.T) {
	t.Parallel()
	s := newSlaves(nil)
	r := s.overPTY(t, "timeout: 200ms", "  d1: {model: modbus, bus: b, address: 1, tags: {out: {holding: 1, kind: output}}}\n"+device(9, ""),
		"function scan() d1.out = sys.cycle % 1000 end")
	r.Until("many writes", func() bool { return r.Number("sys.devices.d1.writes") > 200 })
	r.AwaitLog("d9: offline")
	if asked, seconds := r.Number("sys.devices.d9.requests"), r.Number("sys.time"); asked > 2+seconds/4 {
		t.Errorf("asked %v times in %v s", asked, seconds)
	}
}

func TestGapKeepsRequestsAwayFromTheLastReply(t *testing.T) {
	t.Parallel()
	var last time.Time
	var ignored atomic.Int64
	s := newSlaves(func(w io.Writer, _ int, _, reply []byte) {
		if time.Since(last) < 10*time.Millisecond {
			ignored.Add(1)
			return
		}
		last = time.Now()
		_, _ = w.Write(reply)
	})
	r := s.overPTY(t, "gap: 10ms, timeout: 20s", device(1, "")+device(2, ""), judge)
	s.more(r, 50)
	if r.Await("d2.x", "2010"); ignored.Load() != 0 {
		t.Errorf("%d requests came too early", ignored.Load())
	}
}

func TestAnExceptionDropsQualityAndNothingElse(t *testing.T) {
	t.Parallel()
	s := newSlaves(nil)
	address := s.listen(t, func(conn net.Conn) { s.serveRTU(conn) }) // a serial server, where reconnecting would show
	r := start(t, "timeout: 20s, tcp: "+address, device(1, "protocol: modbus-rtu,"), judge)
	r.Await("d1.x", "1010")
	s.locked(func() { s.refuse = func(*modbus.Request) error { return modbus.Failure } })
	r.Await("d1.x", "bad")
	r.AwaitLog("the device reports a failure of its own (Modbus exception 4)")
	s.more(r, 20)
	r.Await("d1.online", "true")
	s.locked(func() { s.refuse = nil })
	if r.Await("d1.x", "1010"); s.connections.Load() != 1 || strings.Contains(r.Log(), "offline") {
		t.Errorf("%d connections\n%s", s.connections.Load(), r.Log())
	}
}

func TestGapsAreBridgedOnlyWhenAllowed(t *testing.T) {
	t.Parallel()
	for keys, want := range map[string]string{"": "1010", "bridge: 8,": "1010", "bridge: 9,": "bad"} {
		s := newSlaves(nil)
		s.refuse = func(r *modbus.Request) error {
			if r.Address <= 15 && int(r.Address)+len(r.Values) > 15 {
				return modbus.IllegalAddress
			}
			return nil
		}
		s.overPTY(t, "", device(1, keys), judge).Await("d1.x", want)
	}
}

func TestAnAdapterThatIsUnpluggedInMidRequestIsReopened(t *testing.T) {
	t.Parallel()
	link, halfSent := filepath.Join(t.TempDir(), "port"), make(chan struct{})
	unplug := newSlaves(func(w io.Writer, n int, _, reply []byte) {
		if n == 20 {
			reply = reply[:4]
			defer close(halfSent)
		}
		_, _ = w.Write(reply)
	}).plug(t, link)
	r := start(t, "baud: 115200, timeout: 3s, serial: "+link, device(1, ""), judge)
	<-halfSent
	unplug()
	r.Await("d1.x", "stale")
	r.AwaitLog("unplugged")
	newSlaves(nil).plug(t, link)
	r.Await("d1.x", "1010")
}

func TestAPortThatIsMissingOrHeldIsNamedAndTriedAgain(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	link, staged := filepath.Join(dir, "port"), filepath.Join(dir, "staged")
	r := start(t, "baud: 115200, serial: "+link, device(1, ""), judge)
	r.AwaitLog(link + " does not exist")

	newSlaves(nil).plug(t, staged)
	other, err := serial.Open(staged, serial.Settings{Baud: 9600, Format: serial.Format8N1})
	r.Must(errors.Join(err, os.Rename(staged, link)))
	r.AwaitLog(link + " is held by another process")
	r.Must(other.Close())
	r.Await("d1.x", "1010")
}

func TestATCPReplyOneTransactionLateIsDropped(t *testing.T) {
	t.Parallel()
	var held []byte
	s := newSlaves(func(w io.Writer, n int, _, reply []byte) {
		if n%10 == 0 {
			held = reply
			return
		}
		_, _ = w.Write(append(held, reply...))
		held = nil
	})
	r := start(t, "timeout: 100ms, tcp: "+s.listen(t, func(conn net.Conn) { s.serveTCP(conn) }), device(1, ""), judge)
	s.more(r, 45)
	if r.Await("d1.y", "1020"); s.connections.Load() != 1 {
		t.Errorf("%d connections", s.connections.Load())
	}
}

func TestFiveUnitsBehindAGatewayShareOneConnection(t *testing.T) {
	t.Parallel()
	s, devices := newSlaves(nil), ""
	for unit := 1; unit <= 5; unit++ {
		devices += device(unit, "")
	}
	r := start(t, "tcp: "+s.listen(t, func(conn net.Conn) { s.serveTCP(conn) }), devices, judge)
	for _, unit := range "12345" {
		r.Await("d"+string(unit)+".y", string(unit)+"020")
	}
	if s.connections.Load() != 1 {
		t.Errorf("%d connections", s.connections.Load())
	}
}

func TestAGatewayThatIsDeafAtFirstIsNotReconnected(t *testing.T) {
	t.Parallel()
	s := newSlaves(nil)
	r := start(t, "timeout: 100ms, tcp: "+s.listen(t, func(conn net.Conn) {
		_ = conn.SetReadDeadline(time.Now().Add(time.Second))
		_, _ = io.Copy(io.Discard, conn)
		_ = conn.SetReadDeadline(time.Time{})
		s.serveTCP(conn)
	}), device(1, ""), judge)
	if r.Await("d1.x", "1010"); s.connections.Load() != 1 {
		t.Errorf("%d connections", s.connections.Load())
	}
}

func TestByteOrders(t *testing.T) {
	t.Parallel()
	for order, words := range map[string][2]uint16{
		"abcd": {0x4147, 0xAE14}, "cdab": {0xAE14, 0x4147}, "badc": {0x4741, 0x14AE}, "dcba": {0x14AE, 0x4741},
	} {
		s := newSlaves(nil)
		s.written[[2]int{1, 0}], s.written[[2]int{1, 1}] = words[0], words[1]
		r := s.overPTY(t, "", "  d1: {model: modbus, bus: b, address: 1, order: "+order+
			", tags: {f: {holding: 0, type: float32}, g: {holding: 8, type: float32, kind: setting}}}", "function scan() end")
		r.Await("d1.f", "12.48")
		r.Must(r.Set(t.Context(), "d1.g", scan.Number(12.48), "test"))
		s.locked(func() {
			if got := [2]uint16{s.written[[2]int{1, 8}], s.written[[2]int{1, 9}]}; got != words {
				t.Errorf("%s: wrote %04X", order, got)
			}
		})
	}
}

func TestRS485OnAPortWithoutItSaysSo(t *testing.T) {
	t.Parallel()
	newSlaves(nil).overPTY(t, "rs485: true", device(1, ""), judge).AwaitLog("cannot switch RS-485 direction")
}
