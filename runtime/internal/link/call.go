package link

import (
	"context"
	"io"
)

// A Call is a request with its answer. Until that comes, both ends can send each other more.
// Whoever is sent to must go on receiving, or the whole link stands still.
type Call struct {
	peer   *Peer
	key    callKey
	inbox  chan message
	ctx    context.Context
	cancel context.CancelFunc
}

// Open begins a call. The caller must close it.
func (p *Peer) Open(request any) *Call {
	c := p.add(callKey{isOurs: true})
	_ = c.write(message{Kind: opening, Body: request}) // Receive reports a closed link
	return c
}

// Ask makes a call, and waits for its answer.
func Ask[T any](ctx context.Context, p *Peer, request any) (T, error) {
	c := p.Open(request)
	m, err := c.next(ctx)
	if result, _ := m.Body.(T); err == nil {
		c.drop()
		return result, m.Err.Unpack()
	}
	c.Close()
	var none T
	return none, err
}

// Tell is Ask for a call that has no result.
func (p *Peer) Tell(ctx context.Context, request any) error {
	_, err := Ask[any](ctx, p, request)
	return err
}

// Send waits only while the other end is not reading.
func (c *Call) Send(v any) error { return c.write(message{Kind: data, Body: v}) }

// Receive returns what the other end sends next. At the call's end, the error is the handler's, or else io.EOF.
func (c *Call) Receive(ctx context.Context) (any, error) {
	m, err := c.next(ctx)
	switch {
	case err != nil || m.Kind == data:
		return m.Body, err
	case m.Err != nil:
		return nil, m.Err.Unpack()
	}
	return nil, io.EOF
}

// Close gives up a call, which ends its handler's context. It does not wait.
func (c *Call) Close() {
	isOpen := c.ctx.Err() == nil
	if c.drop(); isOpen {
		go func() { _ = c.write(message{Kind: ending}) }() // the other end may have gone
	}
}

func (c *Call) next(ctx context.Context) (message, error) {
	select {
	case m := <-c.inbox:
		return m, nil
	case <-ctx.Done():
		return message{}, context.Cause(ctx)
	case <-c.ctx.Done():
	}
	select {
	case m := <-c.inbox: // the last words before the end
		return m, nil
	default:
		return message{}, ErrClosed
	}
}

func (c *Call) take(m message) {
	if m.Kind == ending && m.ByCaller {
		c.cancel()
		return
	}
	select {
	case c.inbox <- m:
	case <-c.ctx.Done():
	}
}

func (c *Call) write(m message) error {
	if c.key.isOurs && m.Kind == data && c.ctx.Err() != nil {
		return ErrClosed
	}
	m.Call, m.ByCaller = c.key.id, c.key.isOurs
	return c.peer.write(m)
}

func (c *Call) drop() {
	c.cancel()
	c.peer.mu.Lock()
	defer c.peer.mu.Unlock()
	delete(c.peer.calls, c.key)
}
