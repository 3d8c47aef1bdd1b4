package publish

import (
	"fmt"
	"maps"
	"slices"

	"takt/io/mqtt"
)

// refusals holds, by topic, the messages that the broker has refused and that no later one has replaced.
type refusals map[string]refusal

type refusal struct {
	mqtt.Message
	why error
}

// note takes the broker's answer to a message. It is nil for one that was accepted.
func (r refusals) note(m mqtt.Message, why error) {
	if why == nil {
		delete(r, m.Topic)
	} else {
		r[m.Topic] = refusal{m, why}
	}
}

// again returns the messages that are worth another try. A retained one is still the latest of its topic.
func (r refusals) again() (messages []mqtt.Message) {
	for _, topic := range slices.Sorted(maps.Keys(r)) {
		if r[topic].Retain {
			messages = append(messages, r[topic].Message)
		}
	}
	return messages
}

// summary returns nil if there is none.
func (r refusals) summary() error {
	if len(r) == 0 {
		return nil
	}
	first, others := slices.Min(slices.Collect(maps.Keys(r))), ""
	if len(r) > 1 {
		others = fmt.Sprintf(" and %d more", len(r)-1)
	}
	return fmt.Errorf("%s%s: %s", first, others, r[first].why.Error())
}
