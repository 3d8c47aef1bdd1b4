package service

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"syscall"

	"golang.org/x/net/netutil"

	"takt/runtime/datadir"
)

const maxConnections = 256

// Listener says where and how the API and the page are served.
type Listener struct {
	Listen      string
	Certificate string // a PEM file, with Key
	Key         string
	Insecure    bool     // allow plain HTTP beyond loopback
	Hosts       []string // names by which browsers reach it, besides this machine's own
}

func (l Listener) open() (net.Listener, datadir.Address, error) {
	var at datadir.Address
	address, err := net.ResolveTCPAddr("tcp", l.Listen)
	if err != nil {
		return nil, at, explainListen(l.Listen, err)
	}
	var config *tls.Config
	if l.Certificate != "" {
		pair, err := tls.LoadX509KeyPair(l.Certificate, l.Key)
		if err != nil {
			return nil, at, fmt.Errorf("--tls-cert and --tls-key take a certificate and its key, as PEM files: %w", err)
		}
		config, at.Certificate = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}, pair.Certificate[0]
	} else if !address.IP.IsLoopback() && !l.Insecure {
		return nil, at, fmt.Errorf("others on the network could read the tokens at %s; give --tls-cert and --tls-key, or accept that with --insecure", l.Listen)
	}
	socket, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, at, explainListen(l.Listen, err)
	}
	listener, host := netutil.LimitListener(socket, maxConnections), reachable(socket.Addr().(*net.TCPAddr))
	if at.URL = "http://" + host; config != nil {
		at.URL, listener = "https://"+host, tls.NewListener(listener, config)
	}
	return listener, at, nil
}

func explainListen(address string, err error) error {
	if denied := explainDenied(address, err); denied != nil {
		return denied
	} else if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("another process listens at %s; choose an address with --listen, where port 0 picks a free one", address)
	}
	return fmt.Errorf("--listen takes an address of this machine, such as 127.0.0.1:8131: %w", err)
}

// reachable turns "all addresses" into one that a client can use.
func reachable(addr *net.TCPAddr) string {
	if addr.IP.IsUnspecified() {
		return fmt.Sprintf("127.0.0.1:%d", addr.Port)
	}
	return addr.String()
}

func (l Listener) hosts() []string {
	own, _ := os.Hostname() // without one, there is none to allow
	listened, _, _ := net.SplitHostPort(l.Listen)
	return append([]string{own, own + ".local", listened}, l.Hosts...)
}
