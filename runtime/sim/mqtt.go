package sim

import (
	"slices"

	"takt/io/mqtt"
	"takt/runtime/project"
)

type subscription struct {
	bus     string
	topics  []string
	receive func(mqtt.Message)
}

// Broker plays the broker of a bus.
func (b *Bench) Broker(bus *project.Bus) mqtt.Subscribe {
	return func(topics []string, receive func(mqtt.Message), _ func(error)) (func(), error) {
		s := &subscription{bus.Name, topics, receive}
		b.mu.Lock()
		defer b.mu.Unlock()
		b.subscriptions = append(b.subscriptions, s)
		return func() {
			b.mu.Lock()
			defer b.mu.Unlock()
			b.subscriptions = slices.DeleteFunc(b.subscriptions, func(other *subscription) bool { return other == s })
		}, nil
	}
}

// deliver passes on what a device has published. The bench is locked.
func (b *Bench) deliver(d *device) {
	source, publishes := d.Simulator.(mqtt.Source)
	if !publishes || !d.answers() {
		return
	}
	for _, m := range source.Published() {
		for _, s := range b.subscriptions {
			if s.bus == d.spec.Bus.Name && slices.Contains(s.topics, m.Topic) {
				s.receive(m)
			}
		}
	}
}
