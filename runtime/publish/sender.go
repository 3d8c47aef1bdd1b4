package publish

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"takt/devices/peer"
	"takt/io/mqtt"
	"takt/io/wire"
	"takt/runtime/controller"
	"takt/runtime/journal"
	"takt/runtime/project"
	"takt/scan"
)

const (
	batchSize    = 100
	farewellTime = time.Second
)

// A sender keeps the connection, and empties the outbox into it. The journal is its buffer for events.
type sender struct {
	project.Endpoint
	journal *journal.Journal
	out     *outbox
	session mqtt.Session
	build   func() *project.Build
	upkeep

	lastEvent int
	seq       uint64
	alarms    []journal.Alarm // as the broker has them, or nil
}

func newSender(c *controller.Controller, at project.Endpoint, out *outbox, receive func(mqtt.Message)) *sender {
	j := c.Journal()
	s := &sender{Endpoint: at, journal: j, out: out, session: mqtt.Session{
		ID:      "takt:" + at.Prefix, // so the broker drops a dead connection, and its will, before it takes the next
		Will:    &mqtt.Message{Topic: at.Prefix + peer.StateTopic, Payload: []byte(peer.Offline), Retain: true},
		Receive: receive,
	}}
	for _, earlier := range j.Events(0, 1) {
		s.lastEvent = earlier.ID
	}
	s.build = c.Build
	var err error
	s.ledger, err = openLedger(c.DataDir(), at.Broker.Address+" "+at.Prefix)
	s.warn(err)
	return s
}

// run lasts for one connection.
func (s *sender) run(ctx context.Context) {
	conn, err := mqtt.Dial(ctx, s.Broker, s.session)
	if err == nil {
		defer conn.Close()
		defer s.part()
		err = s.serve(ctx, conn)
	}
	if bug, ok := errors.AsType[wire.Bug](err); ok {
		s.journal.Panicked(source, bug)
	} else if ctx.Err() == nil {
		s.trouble(err)
	}
}

func (s *sender) trouble(err error) {
	s.journal.Trouble(source, "nothing reaches the broker at "+s.Broker.Address, whole(err))
}

func (s *sender) serve(ctx context.Context, conn *mqtt.Conn) error {
	defer context.AfterFunc(ctx, func() { time.AfterFunc(farewellTime, conn.Close) })()
	s.out.refresh()
	s.alarms = nil
	if err := s.greet(conn); err != nil {
		return err
	}
	for first := true; ; first = false {
		ending := ctx.Err() != nil
		if err := s.flush(conn); err != nil || ending {
			return err
		}
		if first {
			s.trouble(nil)
		}
		select {
		case <-s.out.ready:
		case <-ctx.Done():
		case <-conn.Done():
			return conn.Err()
		}
	}
}

// flush sends until nothing waits. An image and the events go ahead of each batch.
func (s *sender) flush(conn *mqtt.Conn) error {
	for {
		if err := s.keepUp(conn); err != nil {
			return err
		}
		image, messages := s.out.take(batchSize)
		events := s.journal.Events(s.lastEvent, math.MaxInt)
		more := len(messages) == batchSize || len(events) > batchSize
		events = events[:min(len(events), batchSize)]
		if err := s.publish(conn, slices.Concat(s.imageMessages(image, conn), s.eventMessages(events), messages)...); err != nil {
			s.out.putBack(messages)
			return err
		}
		if len(events) > 0 {
			s.lastEvent = events[len(events)-1].ID
		}
		if !more {
			break
		}
	}
	if n := s.out.takeDropped(); n > 0 {
		s.journal.Event(scan.Event{Kind: scan.Warning, Source: source, Message: fmt.Sprintf("the buffer was full, and the oldest %d changes were dropped", n)})
	}
	return nil
}

func (s *sender) imageMessages(image *peer.Image, conn *mqtt.Conn) (messages []mqtt.Message) {
	if image == nil {
		return nil
	}
	s.seq++
	image.Seq = s.seq
	topic := s.Prefix + peer.ImageTopic
	for _, payload := range image.Encode(conn.Room(topic)) {
		messages = append(messages, mqtt.Message{Topic: topic, Payload: payload})
	}
	return messages
}

// eventMessages ends with the alarms, if they may have changed. Only a message can do so without an event.
func (s *sender) eventMessages(events []journal.Entry) (messages []mqtt.Message) {
	for _, e := range events {
		messages = append(messages, s.message(eventsTopic, e, false))
	}
	if alarms := s.journal.Alarms(); len(events) > 0 || s.alarms == nil || !slices.Equal(alarms, s.alarms) {
		s.alarms, messages = alarms, append(messages, s.message(alarmsTopic, alarms, true))
	}
	return messages
}

func (s *sender) message(topic string, content any, retain bool) mqtt.Message {
	payload, _ := json.Marshal(content) // plain data
	return mqtt.Message{Topic: s.Prefix + topic, Payload: payload, Retain: retain}
}
