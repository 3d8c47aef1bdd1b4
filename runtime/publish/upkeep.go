package publish

import (
	"errors"
	"strings"
	"time"

	"takt/io/mqtt"
	"takt/runtime/project"
	"takt/scan"
)

// askAgain is the time until a broker is asked again for what it has refused. Its rights may have been mended.
const askAgain = 5 * time.Second

// The alarms of a connection that works only in part.
const (
	refusedAlarm = "the broker refuses to publish"
	deafAlarm    = "writes by MQTT cannot arrive"
)

// upkeep is what the sender does beside emptying the outbox.
type upkeep struct {
	ledger  *ledger
	refused refusals

	lists      *project.Publishing // that the ledger has seen
	subscribed bool
	retryAt    time.Time
}

// wanted returns the lists of the version that runs. They are empty once a reload has named another broker or prefix.
func (s *sender) wanted() *project.Publishing {
	if lists := publishing(s.build()); isAt(lists, s.Endpoint) {
		return lists
	}
	return new(project.Publishing)
}

// greet begins a connection by clearing the tags that an earlier run published, and this one does not.
// That comes before the state is online.
func (s *sender) greet(conn *mqtt.Conn) error {
	s.refused, s.lists, s.subscribed, s.retryAt = refusals{}, nil, false, time.Time{}
	var gone []mqtt.Message
	lists := s.wanted()
	for _, name := range s.ledger.list() {
		if _, isPublished := lists.Deadbands[name]; !isPublished {
			gone = append(gone, mqtt.Message{Topic: s.Prefix + tagsTopic + name, Retain: true})
		}
	}
	return s.publish(conn, gone...)
}

// keepUp follows reloads, and asks again for what was refused.
func (s *sender) keepUp(conn *mqtt.Conn) error {
	if lists := s.wanted(); lists != s.lists {
		for name := range lists.Deadbands {
			s.ledger.note(name, true) // beforehand, in case of a crash
		}
		s.lists, s.retryAt = lists, time.Time{}
	}
	if s.warn(s.ledger.save()); time.Now().Before(s.retryAt) {
		return nil
	}
	s.retryAt = time.Now().Add(askAgain)
	if err := s.subscribe(conn); err != nil {
		return err
	}
	return s.publish(conn, s.refused.again()...)
}

// subscribe asks for nothing that the project does not need, since the account may have only the right to publish.
func (s *sender) subscribe(conn *mqtt.Conn) error {
	var refusal error
	if len(s.lists.Writable) > 0 && !s.subscribed {
		refusal = conn.Subscribe(s.Prefix + setTopic + "+")
		s.subscribed = refusal == nil
	}
	if conn.Err() == nil {
		s.journal.Trouble(source, deafAlarm, whole(refusal))
	}
	return conn.Err()
}

// publish fails only with the connection. What the broker refuses is an alarm, and holds up nothing else.
func (s *sender) publish(conn *mqtt.Conn, messages ...mqtt.Message) error {
	err := conn.Publish(messages...)
	refused, isRefusal := errors.AsType[mqtt.Refused](err)
	if err != nil && !isRefusal {
		return err
	}
	for i, m := range messages {
		s.refused.note(m, refused[i])
		if name, isTag := strings.CutPrefix(m.Topic, s.Prefix+tagsTopic); isTag && refused[i] == nil {
			s.ledger.note(name, len(m.Payload) > 0)
		}
	}
	if len(messages) > 0 {
		s.journal.Trouble(source, refusedAlarm, s.refused.summary())
	}
	return nil
}

// part ends a connection. Its alarms give way to that of the connection itself.
func (s *sender) part() {
	s.warn(s.ledger.save())
	s.journal.Trouble(source, refusedAlarm, nil)
	s.journal.Trouble(source, deafAlarm, nil)
}

func (s *sender) warn(err error) {
	if err != nil {
		s.journal.Event(scan.Event{Kind: scan.Warning, Source: source, Message: err.Error()})
	}
}

// whole keeps all of an error's text in an alarm, with the name of a file if one is to blame.
func whole(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(err.Error())
}
