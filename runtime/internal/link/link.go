// Package link carries calls in both directions between the shell and the core, over one connection.
// Both ends are the same binary, so the messages are no stored format, and may change freely.
package link

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"sync"
	"sync/atomic"
)

// ErrClosed means that the other end has gone.
var ErrClosed = errors.New("the link between the shell and the core is closed")

// A Handler answers one call, on a goroutine of its own. Its context ends when the caller gives up or has gone.
// The types of all that is sent must be registered with gob.
type Handler func(ctx context.Context, request any, call *Call) (result any, err error)

type kind uint8

const (
	opening kind = iota
	data
	ending
)

type message struct {
	Call     uint64
	ByCaller bool
	Kind     kind
	Body     any
	Err      *Error
}

// A Peer is one end. It is safe for all goroutines.
type Peer struct {
	conn    io.ReadWriteCloser
	handle  Handler
	ctx     context.Context
	close   context.CancelFunc
	writing chan struct{} // a lock, whose holder may wait for the other end
	writer  *bufio.Writer
	encoder *gob.Encoder

	heard atomic.Uint64
	busy  atomic.Bool // the reader waits for one who is sent to

	mu    sync.Mutex
	calls map[callKey]*Call
	last  uint64
}

type callKey struct {
	id     uint64
	isOurs bool
}

// NewPeer serves a connection until either end closes it.
func NewPeer(conn io.ReadWriteCloser, handle Handler) *Peer {
	p := &Peer{conn: conn, handle: handle, writing: make(chan struct{}, 1), writer: bufio.NewWriter(conn), calls: map[callKey]*Call{}}
	p.ctx, p.close = context.WithCancel(context.Background())
	p.encoder = gob.NewEncoder(p.writer)
	go p.read()
	return p
}

// Close ends all calls.
func (p *Peer) Close() {
	p.close()
	_ = p.conn.Close() // nothing more is to be said
}

// Closed is closed when the connection is.
func (p *Peer) Closed() <-chan struct{} { return p.ctx.Done() }

// Heard counts the bytes that have come, and says whether this end is ready for more.
func (p *Peer) Heard() (bytes uint64, listening bool) { return p.heard.Load(), !p.busy.Load() }

type counter struct{ *Peer }

func (c counter) Read(buf []byte) (int, error) {
	n, err := c.conn.Read(buf)
	c.heard.Add(uint64(n))
	return n, err
}

// read never writes, so that it notices at once when the other end has gone.
func (p *Peer) read() {
	defer p.Close()
	for decoder := gob.NewDecoder(counter{p}); ; {
		var m message
		if decoder.Decode(&m) != nil {
			return
		}
		key := callKey{m.Call, !m.ByCaller}
		if m.Kind == opening {
			go p.answer(p.add(key), m.Body)
		} else if c := p.find(key); c != nil {
			p.busy.Store(true)
			c.take(m)
			p.busy.Store(false)
		}
	}
}

func (p *Peer) answer(c *Call, request any) {
	result, err := p.handle(c.ctx, request, c)
	if c.ctx.Err() == nil {
		_ = c.write(message{Kind: ending, Body: result, Err: Pack(err)}) // the caller has gone
	}
	c.drop()
}

func (p *Peer) add(key callKey) *Call {
	p.mu.Lock()
	defer p.mu.Unlock()
	if key.isOurs {
		p.last++
		key.id = p.last
	}
	c := &Call{peer: p, key: key, inbox: make(chan message, 16)}
	c.ctx, c.cancel = context.WithCancel(p.ctx)
	p.calls[key] = c
	return c
}

func (p *Peer) find(key callKey) *Call {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.calls[key]
}

func (p *Peer) write(m message) error {
	select {
	case p.writing <- struct{}{}:
		defer func() { <-p.writing }()
	case <-p.Closed():
		return ErrClosed
	}
	if err := p.encoder.Encode(&m); err != nil {
		p.Close() // the stream cannot be relied on any more
		return errors.Join(ErrClosed, err)
	}
	if p.writer.Flush() != nil {
		return ErrClosed
	}
	return nil
}
