package modbus

import (
	"errors"
	"net"
	"net/netip"
	"sync"
	"time"

	"takt/io/wire"

	library "github.com/simonvetter/modbus"
)

// A Server answers Modbus TCP. It plays a gateway: for a slave that is absent or silent, it says
// that there was no answer. Many goroutines call its functions and its slaves at once.
type Server struct {
	// Units finds the slave for a client's address and a unit number, or nil.
	Units func(client netip.Addr, unit byte) Slave
	// Admit, if set, is asked at each connection and each request.
	Admit func(client netip.Addr) bool
	// Refused, if set, is told of a request that no slave sees, since its count or its value is out of range.
	Refused func(client netip.Addr, why error)
	// Panicked, if set, is told of a panic, which then costs only that connection.
	Panicked func(wire.Bug)
}

// Serve answers at the listener until stop, which returns once all clients are gone.
func (s Server) Serve(listener net.Listener) (stop func()) {
	var clients clients
	var accepting, serving sync.WaitGroup
	accepting.Go(func() {
		for {
			switch conn, err := listener.Accept(); {
			case errors.Is(err, net.ErrClosed):
				return
			case err != nil: // out of descriptors
				time.Sleep(100 * time.Millisecond)
			case s.admits(addressOf(conn)):
				c := clients.add(conn)
				serving.Go(func() { defer clients.remove(c); s.serve(c) })
			default:
				_ = conn.Close()
			}
		}
	})
	return func() {
		_ = listener.Close()
		accepting.Wait()
		clients.closeAll()
		serving.Wait()
	}
}

func (s Server) admits(client netip.Addr) bool { return s.Admit == nil || s.Admit(client) }

func addressOf(conn net.Conn) netip.Addr {
	address, _ := conn.RemoteAddr().(*net.TCPAddr)
	return address.AddrPort().Addr().Unmap().WithZone("")
}

func (s Server) serve(c *client) {
	if s.Panicked != nil {
		defer wire.Catch(s.Panicked)
	}
	config := &library.ServerConfiguration{URL: "tcp://unused", Timeout: idleTime, Logger: silentLog}
	server, _ := library.NewServer(config, handler{s, c, addressOf(c)}) // only the URL could be wrong
	serveConnection(server, &screen{Conn: c, refuse: func(why error) bool { return s.refuse(addressOf(c), why) }})
}

func (s Server) refuse(client netip.Addr, why error) (isAdmitted bool) {
	if isAdmitted = s.admits(client); isAdmitted && s.Refused != nil {
		s.Refused(client, why)
	}
	return isAdmitted
}

var libraryExceptions = map[error]Exception{
	library.ErrIllegalFunction: 1, library.ErrIllegalDataAddress: 2, library.ErrIllegalDataValue: 3,
	library.ErrServerDeviceFailure: 4, library.ErrAcknowledge: 5, library.ErrServerDeviceBusy: 6,
	library.ErrMemoryParityError: 8, library.ErrGWPathUnavailable: 10, library.ErrGWTargetFailedToRespond: 11,
}

type handler struct {
	Server
	conn   net.Conn
	client netip.Addr
}

func (h handler) handle(unit byte, r *Request, count uint16) ([]uint16, error) {
	if !h.admits(h.client) {
		_ = h.conn.Close()
		return nil, library.ErrGWPathUnavailable
	}
	if r.Values == nil {
		r.Function, r.Values = byte(r.Table), make([]uint16, count)
	}
	slave := h.Units(h.client, unit)
	if slave == nil {
		return nil, library.ErrGWTargetFailedToRespond
	}
	err := slave.Handle(r)
	if err == nil {
		return r.Values, nil
	}
	refusal, _ := errors.AsType[Exception](err)
	for sent, e := range libraryExceptions {
		if e == refusal {
			return nil, sent
		}
	}
	return nil, library.ErrGWTargetFailedToRespond
}

func toBits(values []uint16, err error) ([]bool, error) {
	bits := make([]bool, len(values))
	for i, v := range values {
		bits[i] = v != 0
	}
	return bits, err
}

func (h handler) HandleCoils(r *library.CoilsRequest) ([]bool, error) {
	request := &Request{Function: FuncWriteCoils, Table: Coils, Address: r.Addr}
	if r.IsWrite {
		request.Values = fromBits(r.Args)
	}
	return toBits(h.handle(r.UnitId, request, r.Quantity))
}

func (h handler) HandleDiscreteInputs(r *library.DiscreteInputsRequest) ([]bool, error) {
	return toBits(h.handle(r.UnitId, &Request{Table: DiscreteInputs, Address: r.Addr}, r.Quantity))
}

func (h handler) HandleHoldingRegisters(r *library.HoldingRegistersRequest) ([]uint16, error) {
	return h.handle(r.UnitId, &Request{Function: FuncWriteRegisters, Table: HoldingRegisters, Address: r.Addr, Values: r.Args}, r.Quantity)
}

func (h handler) HandleInputRegisters(r *library.InputRegistersRequest) ([]uint16, error) {
	return h.handle(r.UnitId, &Request{Table: InputRegisters, Address: r.Addr}, r.Quantity)
}
