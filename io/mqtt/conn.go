package mqtt

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"syscall"
	"time"

	"takt/io/wire"

	"github.com/eclipse/paho.golang/packets"
	"github.com/eclipse/paho.golang/paho"
	"github.com/eclipse/paho.golang/paho/session/state"
)

const (
	timeout     = 4 * time.Second // for the broker to answer
	keepAlive   = 5               // seconds
	maxIncoming = 16 << 20
	maxOutgoing = 256 << 20 // unless the broker has a limit of its own
)

// A Message is published, or was.
type Message struct {
	Topic   string
	Payload []byte
	Retain  bool // the broker keeps it for later subscribers
}

// A Session says who connects, and what for.
type Session struct {
	ID      string // "" lets the broker choose
	Will    *Message
	Topics  []string
	Receive func(Message) // it must not wait
}

// A Conn is a connection to a broker. The broker keeps nothing for it once it has ended.
type Conn struct {
	client *paho.Client
	socket *socket
	ctx    context.Context
	end    context.CancelCauseFunc

	maxPacket int
}

// Dial connects and subscribes.
func Dial(ctx context.Context, b Broker, s Session) (*Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	user, password, err := b.login()
	if err != nil {
		return nil, err
	}
	c := &Conn{socket: new(socket), maxPacket: maxOutgoing}
	if c.socket.Conn, err = b.dial(ctx); err != nil {
		return nil, explain(err)
	}
	c.ctx, c.end = context.WithCancelCause(context.Background())
	context.AfterFunc(c.ctx, func() { _ = c.socket.Close() })
	c.client = paho.NewClient(c.config(s))
	hello := &paho.Connect{
		ClientID: s.ID, CleanStart: true, KeepAlive: keepAlive,
		Username: user, UsernameFlag: user != "", Password: []byte(password), PasswordFlag: user != "",
		Properties: &paho.ConnectProperties{ReceiveMaximum: new(uint16(100)), MaximumPacketSize: new(uint32(maxIncoming))},
	}
	if s.Will != nil {
		hello.WillMessage = &paho.WillMessage{Topic: s.Will.Topic, Payload: s.Will.Payload, Retain: s.Will.Retain, QoS: 1}
	}
	if err = c.connect(ctx, hello); err == nil {
		err = c.subscribe(ctx, s.Topics...)
	}
	if err != nil {
		c.end(err)
		return nil, explain(err)
	}
	return c, nil
}

func (c *Conn) connect(ctx context.Context, hello *paho.Connect) error {
	ack, err := c.client.Connect(ctx, hello)
	switch {
	case err == nil:
		if ack.Properties != nil && ack.Properties.MaximumPacketSize != nil {
			c.maxPacket = int(min(*ack.Properties.MaximumPacketSize, maxOutgoing))
		}
	case c.socket.isOlderVersion():
		return errVersion
	case ack != nil:
		return refusal(ack.ReasonCode, (&packets.Connack{ReasonCode: ack.ReasonCode}).Reason())
	case errors.Is(err, io.EOF):
		return errors.New("the broker has closed the connection without an answer; check that it has MQTT 5, and whether this port needs tls://")
	}
	return err
}

var errVersion = errors.New("the broker has only MQTT 3.1.1 or older, and Takt needs MQTT 5; turn that on, or use a later broker")

func (c *Conn) config(s Session) paho.ClientConfig {
	inFlight := state.NewInMemory()
	context.AfterFunc(c.ctx, func() { _ = inFlight.Close() })
	return paho.ClientConfig{
		Conn: packets.NewThreadSafeConn(c.socket), PacketTimeout: timeout, Session: answering{inFlight},
		OnClientError:      func(err error) { c.end(explain(err)) },
		OnServerDisconnect: func(d *paho.Disconnect) { c.end(refusal(d.ReasonCode, d.Packet().Reason())) },
		OnPublishReceived: []func(paho.PublishReceived) (bool, error){func(r paho.PublishReceived) (bool, error) {
			defer wire.Catch(func(bug wire.Bug) { c.end(bug) })
			if c.ctx.Err() == nil {
				s.Receive(Message{r.Packet.Topic, r.Packet.Payload, r.Packet.Retain})
			}
			return true, nil
		}},
	}
}

// Subscribe adds a topic to those of the session. After a refusal, the connection goes on.
func (c *Conn) Subscribe(topic string) error { return c.subscribe(c.ctx, topic) }

// subscribe asks for each message at most once, and for the truth on whether it was retained.
func (c *Conn) subscribe(ctx context.Context, topics ...string) error {
	for _, topic := range topics {
		options := []paho.SubscribeOptions{{Topic: topic, RetainAsPublished: true}}
		ack, err := c.client.Subscribe(ctx, &paho.Subscribe{Subscriptions: options})
		switch {
		case err == nil:
			continue
		case ack != nil && len(ack.Reasons) == 1:
			err = denial(ack.Reasons[0], ack.Packet().Reason(0))
		case !errors.Is(err, paho.ErrInvalidArguments):
			return c.fail(err)
		}
		return fmt.Errorf("the broker gives no subscription to %s: %w", topic, err)
	}
	return nil
}

// Done is closed when the connection has ended, and Err then says why.
func (c *Conn) Done() <-chan struct{} { return c.ctx.Done() }

// Err returns nil while the connection lasts.
func (c *Conn) Err() error { return context.Cause(c.ctx) }

// Close ends the connection. The broker then publishes the will.
func (c *Conn) Close() { c.end(net.ErrClosed) }

// A socket keeps the first bytes that it reads, since the library cannot parse an older broker's refusal.
type socket struct {
	net.Conn
	mu    sync.Mutex
	first []byte
}

// olderRefusal is the CONNACK of MQTT 3.1.1 for "unacceptable protocol version".
const olderRefusal = "\x20\x02\x00\x01"

func (s *socket) Read(data []byte) (int, error) {
	n, err := s.Conn.Read(data)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.first = append(s.first, data[:min(n, len(olderRefusal)-len(s.first))]...)
	return n, err
}

func (s *socket) isOlderVersion() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return string(s.first) == olderRefusal || string(s.first) == olderRefusal[:3]+"\x84" // some give the code of MQTT 5
}

// Write has a time limit, since a broker that has stopped reading would hold it for good.
func (s *socket) Write(data []byte) (int, error) {
	_ = s.SetWriteDeadline(time.Now().Add(timeout)) // the write says it too
	return s.Conn.Write(data)
}

func refusal(code byte, reason string) error {
	switch code {
	case packets.ConnackBadUsernameOrPassword, packets.ConnackNotAuthorized:
		return errors.New("the broker does not accept this user; check the file under credentials")
	case packets.ConnackUnsupportedProtocolVersion:
		return errVersion
	case packets.DisconnectSessionTakenOver:
		return errors.New("another controller has connected with the same prefix; give each its own")
	}
	return fmt.Errorf("the broker ends the connection: %s (reason %#x)", shorten(reason), code)
}

// explain drops port numbers, so that the same failure gives the same words each time.
func explain(err error) error {
	netErr, isNet := errors.AsType[*net.OpError](err)
	switch {
	case errors.Is(err, context.DeadlineExceeded), isNet && netErr.Timeout():
		return errors.New("the broker does not answer")
	case errors.Is(err, io.EOF), errors.Is(err, syscall.ECONNRESET), errors.Is(err, syscall.EPIPE):
		return errors.New("the broker has closed the connection")
	case isNet:
		return netErr.Err
	}
	return err
}
