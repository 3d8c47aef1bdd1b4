package kernel

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"syscall"
	"testing"
	"time"
)

func connect(t *testing.T) (s *Socket, peer net.Conn) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	conn, err := net.Dial("tcp", listener.Addr().String())
	if err == nil {
		s, err = Adopt(conn.(*net.TCPConn))
	}
	if err == nil {
		peer, err = listener.Accept()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = s.Close(), peer.Close() })
	return s, peer
}

func expectError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnExchangeDoesNotAllocate(t *testing.T) {
	s, peer := connect(t)
	go func() { _, _ = io.Copy(peer, struct{ io.Reader }{peer}) }()
	request, reply := []byte("request"), make([]byte, 7)
	allocations := testing.AllocsPerRun(100, func() {
		clear(reply)
		_, sendErr := s.Write(request)
		if _, err := io.ReadFull(s, reply); sendErr != nil || err != nil || !bytes.Equal(reply, request) {
			t.Fatalf("%q, %v, %v", reply, sendErr, err)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestAWriteWaitsForRoom(t *testing.T) {
	s, peer := connect(t)
	data := bytes.Repeat([]byte("0123456789"), 2<<20)
	received := make(chan []byte)
	go func() { all, _ := io.ReadAll(peer); received <- all }()
	n, err := s.Write(data)
	if err := errors.Join(err, s.Close()); err != nil || n != len(data) || !bytes.Equal(<-received, data) {
		t.Errorf("%d of %d bytes, %v", n, len(data), err)
	}
}

func TestDeadlines(t *testing.T) {
	s, _ := connect(t)
	if n, err := s.ReadWaiting(make([]byte, 1)); n != 0 || err != nil {
		t.Errorf("%d bytes wait, %v", n, err)
	}
	deadline := time.Now().Add(5 * time.Millisecond)
	_ = s.SetDeadline(deadline)
	_, err := s.Read(make([]byte, 1))
	if expectError(t, err, os.ErrDeadlineExceeded); time.Now().Before(deadline) {
		t.Error("the read gave up early")
	}
	n, err := s.Write([]byte("late"))
	if expectError(t, err, os.ErrDeadlineExceeded); n != 0 {
		t.Errorf("%d bytes left after the deadline", n)
	}
	_ = s.SetDeadline(time.Now().Add(5 * time.Millisecond))
	_, err = s.Write(make([]byte, 64<<20)) // which the peer never reads
	expectError(t, err, os.ErrDeadlineExceeded)
}

func TestWaitingDataDoesNotPutOffTheDeadline(t *testing.T) {
	s, peer := connect(t)
	_, _ = peer.Write([]byte("ab"))
	_, err := s.Read(make([]byte, 1))
	expectError(t, err, nil)
	_ = s.SetReadDeadline(time.Now())
	_, err = s.Read(make([]byte, 1))
	expectError(t, err, os.ErrDeadlineExceeded)
}

func TestEitherEndCloses(t *testing.T) {
	s, peer := connect(t)
	_ = peer.Close()
	_, err := s.Read(make([]byte, 1))
	expectError(t, err, io.EOF)

	s, peer = connect(t)
	expectError(t, errors.Join(s.DropUnsent(), s.Close()), nil)
	_, err = peer.Read(make([]byte, 1))
	expectError(t, err, syscall.ECONNRESET)
	_, err = s.Read(make([]byte, 1))
	expectError(t, err, net.ErrClosed)
}
