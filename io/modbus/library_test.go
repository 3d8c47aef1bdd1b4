package modbus

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	library "github.com/simonvetter/modbus"

	"takt/io/wire"
)

// The linker does not compare the signatures of linked functions, so both are run here.
func TestLibraryRunsOnOurConnections(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		config := &library.ServerConfiguration{URL: "tcp://unused", Timeout: time.Hour, Logger: silentLog}
		units := func(netip.Addr, byte) Slave { return counting{} }
		server, err := library.NewServer(config, handler{Server: Server{Units: units}})
		if err != nil {
			t.Fatal(err)
		}
		go serveConnection(server, far)
		client, err := clientOn(near, time.Second)
		if err != nil {
			t.Fatal(err)
		}
		defer client.Close()
		if got, err := client.ReadRegisters(7, 2, library.HOLDING_REGISTER); err != nil || !slices.Equal(got, []uint16{7, 8}) {
			t.Errorf("read %v, %v", got, err)
		}
	})
}

// counting is a slave whose registers hold their addresses.
type counting struct{}

func (counting) Handle(r *Request) error {
	for i := range r.Values {
		r.Values[i] = r.Address + uint16(i)
	}
	return nil
}

// A stream counts on all of this, and the library promises none of it.
func TestLibraryWritesWholeRequestsAndPassesErrorsOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _ := net.Pipe()
		conn := &failing{Conn: near}
		client, err := clientOn(conn, 70*time.Millisecond)
		if err != nil {
			t.Fatal(err)
		}
		for _, conn.err = range []error{wire.ErrTimeout, Busy, errIncomplete} {
			if err := client.WriteRegister(2, 3); !errors.Is(err, conn.err) {
				t.Errorf("%v comes out as %v", conn.err, err)
			}
		}
		want := []string{bytesOf("0001 0000 0006 01 06 0002 0003"), bytesOf("0002 0000 0006 01 06 0002 0003"), bytesOf("0003 0000 0006 01 06 0002 0003")}
		if !slices.Equal(conn.written, want) || time.Until(conn.deadline) != 70*time.Millisecond {
			t.Errorf("wrote % X, and allowed %v", conn.written, time.Until(conn.deadline))
		}
	})
}

type failing struct {
	net.Conn
	err      error
	written  []string
	deadline time.Time
}

func (f *failing) Read([]byte) (int, error)      { return 0, f.err }
func (f *failing) SetDeadline(t time.Time) error { f.deadline = t; return nil }

func (f *failing) Write(data []byte) (int, error) {
	f.written = append(f.written, string(data))
	return len(data), nil
}
