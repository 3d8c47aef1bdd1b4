package publish

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"takt/io/mqtt"
	"takt/runtime/controller"
	"takt/runtime/journal"
	"takt/scan"
)

const who = "MQTT client"

// A writer carries out the writes that arrive, in order.
type writer struct {
	*controller.Controller
	prefix   string
	waiting  chan controller.Change
	refusals journal.Refusals
}

func newWriter(c *controller.Controller, prefix string) *writer {
	return &writer{c, prefix, make(chan controller.Change, 256), journal.Refusals{Journal: c.Journal(), Source: source}}
}

func (w *writer) receive(m mqtt.Message) {
	change, err := w.parse(m)
	if err == nil {
		select {
		case w.waiting <- change:
			return
		default:
			err = errors.New("writes come faster than the cycle takes them")
		}
	}
	w.refusals.Tell(who, err)
}

func (w *writer) parse(m mqtt.Message) (change controller.Change, err error) {
	change.Tag = strings.TrimPrefix(m.Topic, w.prefix+setTopic)
	switch t := publishing(w.Build()).Writable[change.Tag]; {
	case t == nil:
		err = fmt.Errorf("%.100s is not listed under write", change.Tag)
	case m.Retain:
		err = fmt.Errorf("the message for %s is retained, and may be old; publish it without retain", t.Label())
	default:
		change.Value, err = parseValue(t, m.Payload)
	}
	return change, err
}

// parseValue takes a value as it would be typed, or in JSON, alone or as {"value": ...}.
func parseValue(t *scan.Tag, payload []byte) (scan.Value, error) {
	var wrapped struct {
		Value scan.Value `json:"value"`
	}
	var err error
	switch trimmed := bytes.TrimSpace(payload); {
	case len(trimmed) == 0 && t.Type == scan.Void:
	case bytes.HasPrefix(trimmed, []byte("{")):
		err = json.Unmarshal(trimmed, &wrapped)
	case bytes.HasPrefix(trimmed, []byte(`"`)):
		err = json.Unmarshal(trimmed, &wrapped.Value)
	default:
		return t.Parse(string(payload))
	}
	if err != nil {
		return scan.Value{}, fmt.Errorf(`the message for %s is neither a value nor {"value": ...}`, t.Label())
	}
	return wrapped.Value, t.CheckType(wrapped.Value)
}

func (w *writer) run(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case change := <-w.waiting:
			if err := w.Write([]controller.Change{change}, who); err != nil {
				w.refusals.Tell(who, err)
			}
		}
	}
}
