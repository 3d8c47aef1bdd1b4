package modbus

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	library "github.com/simonvetter/modbus"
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

func TestLibraryKeepsTheTimeoutAndEveryExceptionCode(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		client, err := clientOn(near, 70*time.Millisecond)
		if err != nil {
			t.Fatal(err)
		}
		defer client.Close()
		for code := range 256 {
			go func() {
				request := make([]byte, 12)
				_, _ = io.ReadFull(far, request)
				_, _ = far.Write(append(request[:4], 0, 3, 1, 0x83, byte(code)))
			}()
			_, err := client.ReadRegister(0, library.HOLDING_REGISTER)
			if e, found := exceptionOf(err); !found || e != Exception(code) {
				t.Errorf("exception %d comes out as %v", code, err)
			}
		}
		started := time.Now()
		_, err = client.ReadRegister(0, library.HOLDING_REGISTER)
		if _, found := exceptionOf(err); found || !errors.Is(err, library.ErrRequestTimedOut) || time.Since(started) != 70*time.Millisecond {
			t.Errorf("silence gives %v after %v", err, time.Since(started))
		}
	})
}
