package modbus

import (
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"takt/io/wire"
)

// A gateway is the far end of connections in memory. Every register behind it reads 7.
type gateway struct {
	mu      sync.Mutex
	idle    time.Duration // after which it hangs up
	refuses int           // that many connections
	dials   int
	heard   []string // the requests' PDUs
	// quirk may send something else than the right reply.
	quirk func(conn net.Conn, request, reply []byte)
}

func (g *gateway) dial(string) (net.Conn, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.dials++; g.refuses > 0 {
		g.refuses--
		return nil, errors.New("connection refused")
	}
	near, far := net.Pipe()
	go g.serve(far)
	return near, nil
}

func (g *gateway) serve(conn net.Conn) {
	defer conn.Close()
	for {
		if g.idle > 0 {
			_ = conn.SetReadDeadline(time.Now().Add(g.idle))
		}
		request := make([]byte, 260)
		n, err := conn.Read(request)
		if err != nil {
			return
		}
		g.mu.Lock()
		g.heard = append(g.heard, string(request[7:n]))
		quirk := g.quirk
		g.mu.Unlock()
		if quirk == nil {
			quirk = honest
		}
		quirk(conn, request[:n], rightReply(request))
	}
}

func (g *gateway) counts() (dials, requests int) {
	synctest.Wait()
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.dials, len(g.heard)
}

func honest(conn net.Conn, _, reply []byte) { _, _ = conn.Write(reply) }

func rightReply(request []byte) []byte {
	pdu := request[7:12]
	switch request[7] {
	case 1, 2:
		pdu = []byte{request[7], 1, 1}
	case 3, 4:
		pdu = append([]byte{request[7], 2 * request[11]}, slices.Repeat([]byte{0, 7}, int(request[11]))...)
	}
	return slices.Concat(request[:4], []byte{0, byte(1 + len(pdu)), request[6]}, pdu)
}

// once has a quirk for the first request only.
func once(quirk func(net.Conn, []byte, []byte)) func(net.Conn, []byte, []byte) {
	var first sync.Once
	return func(conn net.Conn, request, reply []byte) {
		act := honest
		first.Do(func() { act = quirk })
		act(conn, request, reply)
	}
}

func changed(change func(reply []byte) []byte) func(net.Conn, []byte, []byte) {
	return func(conn net.Conn, _, reply []byte) { _, _ = conn.Write(change(reply)) }
}

func added(at int, n byte) func(net.Conn, []byte, []byte) {
	return changed(func(r []byte) []byte { r[at] += n; return r })
}

func withGateway(t *testing.T, g *gateway, test func(t *testing.T, c *Connection, u *Unit)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		c := NewConnection(func() (string, error) { return "gateway", nil }, 0, 0)
		c.Dial = g.dial
		c.Trace.Listen() // so that the frames are described
		if err := c.Open(); err != nil {
			t.Fatal(err)
		}
		defer time.Sleep(time.Minute) // for a quirk that is still at work
		defer c.Close()
		test(t, c, c.Unit("d", 19))
	})
}

var errWrongValue = errors.New("a wrong value")

func reading(table Table, want uint16) func(*Unit) error {
	return func(u *Unit) error {
		values := make([]uint16, 1)
		err := u.Read(table, 4, values)
		if err == nil && values[0] != want {
			return errWrongValue
		}
		return err
	}
}

var (
	poll      = reading(HoldingRegisters, 7)
	functions = map[byte]func(*Unit) error{
		1: reading(Coils, 1), 2: reading(DiscreteInputs, 1), 3: poll, 4: reading(InputRegisters, 7),
		5:  func(u *Unit) error { return u.WriteCoil(4, true) },
		6:  func(u *Unit) error { return u.WriteRegister(4, 700) },
		15: func(u *Unit) error { return u.WriteCoils(4, []uint16{1, 0, 1}) },
		16: func(u *Unit) error { return u.WriteRegisters(4, []uint16{1, 2}) },
	}
)

// oddities have the word that names them, and the functions that they apply to if not to all.
var oddities = map[string]struct {
	quirk func(net.Conn, []byte, []byte)
	named string
	only  []byte
}{
	"transaction":      {added(0, 0x40), "transaction number", nil},
	"protocol":         {added(3, 1), "protocol identifier 1", nil},
	"length too long":  {added(5, 1), "length", nil},
	"length too short": {added(5, 255), "length", nil},
	"length absurd":    {added(4, 9), "length", nil},
	"unit":             {added(6, 1), "unit 20", nil},
	"function":         {added(7, 1), "function code", nil},
	"byte count":       {added(8, 1), "byte count", []byte{1, 2, 3, 4}},
	"address":          {added(9, 1), "another address", []byte{5, 6, 15, 16}},
	"count":            {added(11, 1), "another count", []byte{15, 16}},
	"coil":             {added(10, 1), "another value", []byte{5}},
	"long":             {changed(func(r []byte) []byte { r[5]++; return append(r, 0) }), "length", nil},
	"short":            {changed(func(r []byte) []byte { r[5]--; return r[:len(r)-1] }), "length", nil},
	"cut off":          {changed(func(r []byte) []byte { return r[:len(r)-1] }), "incomplete", nil},
	"half a header":    {changed(func(r []byte) []byte { return r[:4] }), "incomplete", nil},
	"exception to 0":   {changed(func(r []byte) []byte { return append(r[:5], 3, 19, 0x80, 4) }), "function code 128", nil},
	"RTU":              {changed(func([]byte) []byte { return []byte(bytesOf("13 83 02 60 F4")) }), "serial server", nil},
	"HTTP":             {changed(func([]byte) []byte { return []byte("HTTP/1.1 400 Bad Request\r\n\r\n") }), "not Modbus TCP", nil},
	"hang-up":          {func(conn net.Conn, _, _ []byte) { _ = conn.Close() }, "closed the connection", nil},
}

func isOfUnknownFate(err error) bool {
	return err != nil && !errors.As(err, new(wire.Refusal)) && !errors.As(err, new(wire.LinkError))
}

func TestAnOddReplyIsNamedAndNoWriteIsRepeated(t *testing.T) {
	for name, o := range oddities {
		for function, do := range functions {
			if o.only != nil && !slices.Contains(o.only, function) {
				continue
			}
			g := &gateway{quirk: o.quirk}
			withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
				err := do(u)
				if _, heard := g.counts(); !isOfUnknownFate(err) || !strings.Contains(err.Error(), o.named) || function > 4 && heard != 1 {
					t.Errorf("%s, function %d: %v, after %d requests", name, function, err, heard)
				}
			})
		}
	}
}

func TestOneOddReplyCostsAReconnectionAndARetry(t *testing.T) {
	for name, o := range oddities {
		if o.only != nil && !slices.Contains(o.only, 3) {
			continue
		}
		g := &gateway{quirk: once(o.quirk)}
		withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
			started := time.Now()
			err := poll(u)
			if isOfUnknownFate(err) && time.Since(started) >= u.Timeout(1) { // it is then for the caller to ask again
				time.Sleep(firstBan)
				err = poll(u)
			}
			if dials, heard := g.counts(); err != nil || dials != 2 || heard != 2 {
				t.Errorf("%s: %v, after %d connections and %d requests", name, err, dials, heard)
			}
		})
	}
}

func TestALastingOddityLeavesTheOtherUnitsAlone(t *testing.T) {
	for name, o := range oddities {
		if o.only != nil && !slices.Contains(o.only, 3) {
			continue
		}
		g := &gateway{quirk: func(conn net.Conn, request, reply []byte) {
			if request[6] == 19 {
				o.quirk(conn, request, reply)
			} else {
				honest(conn, request, reply)
			}
		}}
		withGateway(t, g, func(t *testing.T, c *Connection, odd *Unit) {
			other, reasons := c.Unit("other", 2), map[string]bool{}
			for started := time.Now(); time.Since(started) < time.Minute; time.Sleep(50 * time.Millisecond) {
				if err := errors.Join(poll(other), other.WriteRegister(1, 1)); err != nil {
					t.Fatalf("%s: the other unit got %v", name, err)
				}
				reasons[poll(odd).Error()] = true
			}
			if dials, _ := g.counts(); dials > 70 || len(reasons) != 1 {
				t.Errorf("%s: %d connections in a minute, and the reasons %v", name, dials, reasons)
			}
			g.mu.Lock()
			g.quirk = nil
			g.mu.Unlock()
			if time.Sleep(longBan); poll(odd) != nil {
				t.Errorf("%s: the unit does not come back", name)
			}
		})
	}
}

func TestWhatIsHarmlessCostsNothing(t *testing.T) {
	for name, quirk := range map[string]func(net.Conn, []byte, []byte){
		"FF before":    changed(func(r []byte) []byte { return append([]byte{0xFF}, r...) }),
		"00 00 before": changed(func(r []byte) []byte { return append([]byte{0, 0}, r...) }),
		"00 after":     changed(func(r []byte) []byte { return append(r, 0) }),
		"twice":        changed(func(r []byte) []byte { return append(r, r...) }),
		"in pieces": func(conn net.Conn, _, reply []byte) {
			for piece := range slices.Chunk(reply, 1) {
				time.Sleep(time.Millisecond)
				_, _ = conn.Write(piece)
			}
		},
	} {
		g := &gateway{quirk: quirk}
		withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
			const rounds = 40 // past transaction 256
			for range rounds {
				for function, do := range functions {
					if err := do(u); err != nil {
						t.Fatalf("%s, function %d: %v", name, function, err)
					}
				}
			}
			if dials, heard := g.counts(); dials != 1 || heard != rounds*len(functions) {
				t.Errorf("%s: %d connections and %d requests", name, dials, heard)
			}
		})
	}
}

func TestAClampedEchoIsSuccess(t *testing.T) {
	withGateway(t, &gateway{quirk: added(11, 1)}, func(t *testing.T, _ *Connection, u *Unit) {
		if err := u.WriteRegister(4, 700); err != nil {
			t.Error(err)
		}
	})
}

func TestAnExceptionIsARefusalEvenIfMiscounted(t *testing.T) {
	for _, tail := range []string{"03 13 83 02", "04 13 83 02", "02 13 83 02", "06 13 83 02", "04 13 83 02 00", "03 FF 83 02", "03 13 83 63"} {
		g := &gateway{quirk: once(changed(func(r []byte) []byte { return append(r[:5], bytesOf(tail)...) }))}
		withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
			refusal, _ := errors.AsType[wire.Refusal](poll(u))
			err := poll(u)
			if dials, _ := g.counts(); refusal.Code != uint32(bytesOf(tail)[3]) || err != nil || dials != 1 {
				t.Errorf("%s: %+v, then %v, on %d connections", tail, refusal, err, dials)
			}
		})
	}
}

func TestACommandAfterAnIdleCloseArrivesOnce(t *testing.T) {
	g := &gateway{idle: time.Second}
	withGateway(t, g, func(t *testing.T, c *Connection, u *Unit) {
		for _, do := range []func(*Unit) error{poll, poll, functions[6], poll} {
			if err := do(u); err != nil {
				t.Error(err)
			}
			time.Sleep(2 * time.Second)
		}
		if _, heard := g.counts(); heard != 4 || g.heard[2] != bytesOf("06 0004 02BC") || c.Counters.Get(wire.Requests) != 4 {
			t.Errorf("heard % X, of %d requests", g.heard, c.Counters.Get(wire.Requests))
		}
	})
}

// On a socket, a write after the other end has closed would still succeed.
func TestAHangUpIsSeenOnASocketBeforeSending(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	c := NewConnection(func() (string, error) { return listener.Addr().String(), nil }, time.Minute, 0)
	if err := c.Open(); err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	first, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	_ = first.Close()
	if _, err := c.stream.Conn.Read(make([]byte, 1)); !errors.Is(err, io.EOF) { // waits until that has arrived
		t.Fatal(err)
	}
	go func() {
		if conn, err := listener.Accept(); err == nil {
			new(gateway).serve(conn)
		}
	}()
	if err := c.Unit("d", 1).WriteRegister(4, 700); err != nil || c.Counters.Get(wire.Requests) != 1 {
		t.Errorf("%v, after %d requests", err, c.Counters.Get(wire.Requests))
	}
}

func TestADeviceThatHangsUpAfterEachReplyGetsItsWrites(t *testing.T) {
	g := &gateway{quirk: func(conn net.Conn, request, reply []byte) {
		honest(conn, request, reply)
		go func() { _, _ = io.Copy(io.Discard, conn) }()
		time.Sleep(time.Millisecond) // too late to be seen before the next request
		_ = conn.Close()
	}}
	withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
		if err := errors.Join(poll(u), poll(u), u.WriteRegister(4, 1), u.WriteRegister(4, 2), poll(u)); err != nil {
			t.Error(err)
		}
	})
}

// The late half looks like the reply to the next request, with another value.
func TestHalfALateReplyPoisonsNoOther(t *testing.T) {
	for _, firstHalfAfter := range []time.Duration{0, 350 * time.Millisecond} {
		g := &gateway{quirk: once(func(conn net.Conn, _, reply []byte) {
			time.Sleep(firstHalfAfter)
			_, _ = conn.Write(reply[:10])
			_, _ = conn.Read(make([]byte, 260))
			_, _ = conn.Write([]byte(bytesOf("0002 0000 0005 13 03 02 0BAD")))
		})}
		withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
			first := u.Read(HoldingRegisters, 0, make([]uint16, 6))
			time.Sleep(100 * time.Millisecond)
			if second := poll(u); !isOfUnknownFate(first) || second != nil {
				t.Errorf("after %v: %v, then %v", firstHalfAfter, first, second)
			}
		})
	}
}

func TestAReplyOneTransactionLateIsDropped(t *testing.T) {
	var held []byte
	g := &gateway{quirk: func(conn net.Conn, _, reply []byte) {
		if held == nil {
			held = slices.Concat(reply[:9], []byte{0x0B, 0xAD})
		} else {
			_, _ = conn.Write(append(held, reply...))
		}
	}}
	withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
		first, second := poll(u), poll(u)
		if dials, _ := g.counts(); !errors.Is(first, wire.ErrTimeout) || second != nil || dials != 1 {
			t.Errorf("%v, then %v, on %d connections", first, second, dials)
		}
	})
}

func TestSilenceRenewsAConnectionOnlyAfterAWhile(t *testing.T) {
	g := &gateway{quirk: func(net.Conn, []byte, []byte) {}}
	withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
		for started := time.Now(); time.Since(started) < 25*time.Second; {
			if err := poll(u); !errors.Is(err, wire.ErrTimeout) || !isOfUnknownFate(err) {
				t.Fatal(err)
			}
		}
		if dials, _ := g.counts(); dials != 3 {
			t.Errorf("%d connections", dials)
		}
	})
}

func TestOnlyAFailedReconnectionIsALinkError(t *testing.T) {
	for refusals, wantLinkError := range map[int]bool{dialAttempts - 1: false, dialAttempts: true} {
		g := &gateway{idle: time.Second}
		withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
			g.refuses = refusals
			time.Sleep(2 * time.Second)
			if err := poll(u); errors.As(err, new(wire.LinkError)) != wantLinkError || (err != nil) != wantLinkError {
				t.Errorf("after %d refused connections: %v", refusals, err)
			}
		})
	}
}

// A cutting connection fails its first write after some bytes.
type cutting struct {
	net.Conn
	after int
}

func (c cutting) Write([]byte) (int, error) { return c.after, io.ErrClosedPipe }

func TestAWriteIsRepeatedOnlyIfNoByteLeft(t *testing.T) {
	for after, want := range map[int]int{0: 1, 5: 0} {
		g := &gateway{}
		withGateway(t, g, func(t *testing.T, c *Connection, u *Unit) {
			c.stream.Conn = cutting{c.stream.Conn, after}
			err := u.WriteRegister(4, 700)
			if _, heard := g.counts(); heard != want || isOfUnknownFate(err) != (want == 0) {
				t.Errorf("cut after %d bytes: %v, and %d requests arrived", after, err, heard)
			}
		})
	}
}

// Whatever arrives, a value stands in a whole reply to this very request.
func FuzzTCPReplies(f *testing.F) {
	const head = "0001 0000 0005 13 03 02"
	for _, seed := range []string{head + "0007", "FF" + head + "0007", "0001 0000 0004 13 83 02", "0009 0000 0002 13 83" + head} {
		f.Add([]byte(bytesOf(seed)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		g := &gateway{quirk: once(changed(func([]byte) []byte { return data }))}
		withGateway(t, g, func(t *testing.T, _ *Connection, u *Unit) {
			values := make([]uint16, 1)
			err := u.Read(HoldingRegisters, 4, values)
			whole := bytesOf(head) + string([]byte{byte(values[0] >> 8), byte(values[0])})
			if _, heard := g.counts(); err == nil && !strings.Contains(string(data), whole) && (heard != 2 || values[0] != 7) {
				t.Errorf("took %d out of % X", values[0], data)
			}
		})
	})
}
