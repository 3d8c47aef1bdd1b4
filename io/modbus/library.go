package modbus

// This file has all that reaches past the public API of simonvetter/modbus.
// library_test.go fails if another version of the library breaks any of it.

import (
	"io"
	"log"
	"net"
	"reflect"
	"sync"
	"time"
	"unsafe"

	library "github.com/simonvetter/modbus"
)

var silentLog = log.New(io.Discard, "", 0)

// clientOn returns a client that talks over conn. The library's public way dials by itself, and
// keeps the socket to itself.
func clientOn(conn net.Conn, timeout time.Duration) (*library.ModbusClient, error) {
	kind, err := transportType()
	if err != nil {
		return nil, err
	}
	client, err := library.NewClient(&library.ClientConfiguration{URL: "tcp://unused", Logger: silentLog})
	if err != nil {
		return nil, err
	}
	transportOf(client).Set(reflect.NewAt(kind, newTransport(conn, timeout, silentLog)))
	return client, nil
}

//go:linkname newTransport github.com/simonvetter/modbus.newTCPTransport
func newTransport(conn net.Conn, timeout time.Duration, logger *log.Logger) unsafe.Pointer

// transportType learns the type that newTransport points to. A client for UDP has the same one,
// and opening it sends nothing.
var transportType = sync.OnceValues(func() (reflect.Type, error) {
	client, err := library.NewClient(&library.ClientConfiguration{URL: "udp://127.0.0.1:502", Logger: silentLog})
	if err == nil {
		err = client.Open()
	}
	if err != nil {
		return nil, err
	}
	return transportOf(client).Elem().Type().Elem(), client.Close()
})

func transportOf(client *library.ModbusClient) reflect.Value {
	field := reflect.ValueOf(client).Elem().FieldByName("transport")
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}

// serveConnection is the library's loop for one client. Its public way listens by itself, and so
// gives a stranger or a half-sent request a slot, and lets a panic end the process.
//
//go:linkname serveConnection github.com/simonvetter/modbus.(*ModbusServer).handleTCPClient
func serveConnection(server *library.ModbusServer, conn net.Conn)
