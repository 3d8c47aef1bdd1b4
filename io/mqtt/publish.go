package mqtt

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/eclipse/paho.golang/packets"
	"github.com/eclipse/paho.golang/paho"
	"github.com/eclipse/paho.golang/paho/session"
)

// Refused holds the reasons why a broker did not take some messages, by their places among all.
// It has taken the others, and the connection goes on.
type Refused map[int]error

func (r Refused) Error() string { return fmt.Sprintf("the broker refuses %d of the messages", len(r)) }

// Room returns how long a payload for a topic may be, by the broker's limit on a packet.
func (c *Conn) Room(topic string) int {
	const header = 10 // the type, a length of up to 4 bytes, the topic's length, the identifier, and no properties
	return c.maxPacket - header - len(topic)
}

// Publish returns once the broker has answered for each message. The error may be a Refused.
func (c *Conn) Publish(messages ...Message) error {
	answers, refused := make([]<-chan packets.ControlPacket, len(messages)), Refused{}
	for i, m := range messages {
		if len(m.Payload) > c.Room(m.Topic) {
			refused[i] = fmt.Errorf("it takes packets of at most %d bytes; raise that limit", c.maxPacket)
			continue
		}
		ctx := context.WithValue(c.ctx, answerKey{}, &answers[i])
		packet := &paho.Publish{Topic: m.Topic, Payload: m.Payload, Retain: m.Retain, QoS: 1}
		if _, err := c.client.PublishWithOptions(ctx, packet, paho.PublishOptions{Method: paho.PublishMethod_AsyncSend}); errors.Is(err, paho.ErrInvalidArguments) {
			return errors.New("the broker refuses to publish, since it lacks retained messages or QoS 1; turn those on")
		} else if err != nil {
			return c.fail(err)
		}
	}
	for i, answer := range answers {
		if answer == nil {
			continue
		}
		if ack, err := c.await(answer); err != nil {
			return c.fail(err)
		} else if ack.ReasonCode >= packets.PubackUnspecifiedError {
			refused[i] = denial(ack.ReasonCode, ack.Reason())
		}
	}
	if len(refused) > 0 {
		return refused
	}
	return nil
}

func (c *Conn) await(answer <-chan packets.ControlPacket) (*packets.Puback, error) {
	select {
	case p := <-answer:
		if ack, ok := p.Content.(*packets.Puback); ok {
			return ack, nil
		}
		return nil, errors.New("the broker has not acknowledged a message")
	case <-c.Done():
		return nil, c.Err()
	case <-time.After(timeout):
		return nil, context.DeadlineExceeded
	}
}

// fail ends the connection, and returns why.
func (c *Conn) fail(err error) error {
	select {
	case <-c.Done(): // with a better reason
	case <-time.After(100 * time.Millisecond):
		c.end(explain(err))
	}
	return c.Err()
}

// denial explains why a broker refuses a message or a subscription.
func denial(code byte, reason string) error {
	if code == packets.PubackNotAuthorized {
		return errors.New("not authorized; check this user's rights")
	}
	return fmt.Errorf("%s (reason %#x)", shorten(reason), code)
}

// shorten leaves the name of a reason, without the standard's description.
func shorten(reason string) string {
	name, _, _ := strings.Cut(reason, " - ")
	return name
}

// An answering session hands out the broker's answer to a message that was sent without waiting.
// The library would drop it. The context says where to put it.
type answering struct{ session.SessionManager }

type answerKey struct{}

func (a answering) AddToSession(ctx context.Context, p session.Packet) (<-chan packets.ControlPacket, error) {
	answer, err := a.SessionManager.AddToSession(ctx, p)
	if into, ok := ctx.Value(answerKey{}).(*<-chan packets.ControlPacket); ok {
		*into = answer
	}
	return answer, err
}
