package publish

import (
	"context"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"time"

	"takt/devices/peer"
	"takt/io/mqtt"
	"takt/runtime/controller"
	"takt/runtime/project"
	"takt/scan"
)

// A sampler looks at the published tags, and puts what has changed in the outbox.
type sampler struct {
	*controller.Controller
	project.Endpoint
	out *outbox

	build   *project.Build
	tags    []tag
	cycles  uint64 // at the last look
	running bool
	wholeAt time.Time // of the next heartbeat
}

type tag struct {
	*scan.Tag
	topic          string // its name, or the signal that it is published as
	id             scan.ID
	deadband       float64
	now, published state
	known          bool // it was published
}

type state struct {
	scan.Sample
	marks
}

type marks struct {
	forced, unconfirmed bool
}

func (s *sampler) run(ctx context.Context) {
	for ticks := time.Tick(s.Every); ctx.Err() == nil; s.sample() {
		select {
		case <-ticks:
		case <-ctx.Done():
		}
	}
	s.cycles = 0 // the safe state comes with no new cycle
	s.sample()
}

// sample publishes nothing while the scan stands still, so that others find this controller silent.
func (s *sampler) sample() {
	if build := s.Build(); build != s.build {
		s.bind(build)
	}
	at, running, advanced := s.look()
	if !advanced {
		return
	}
	image := peer.Image{Heartbeat: s.Heartbeat.Seconds(), Running: running, Simulated: s.Simulated(), Tags: map[string]peer.Cell{}}
	if now := time.Now(); !now.Add(s.Every / 2).Before(s.wholeAt) {
		image.Whole, s.wholeAt = true, now.Add(s.Heartbeat)
	}
	var messages []mqtt.Message
	all := s.out.wantsAll()
	for i := range s.tags {
		t := &s.tags[i]
		changed := t.changed()
		if changed || all {
			t.published, t.known = t.now, true
			messages = append(messages, s.message(t, at))
		}
		if changed || all || image.Whole {
			image.Tags[t.topic] = peer.Cell{Value: t.published.Value, Quality: t.published.Quality.String()}
		}
	}
	if all {
		messages = append(messages, mqtt.Message{Topic: s.Prefix + peer.StateTopic, Payload: []byte(peer.Online), Retain: true})
	}
	if image.Whole || len(image.Tags) > 0 || running != s.running {
		s.out.show(image)
	}
	s.running = running
	s.out.add(messages, len(s.tags)+1)
}

// look takes all tags from one cycle.
func (s *sampler) look() (at time.Time, running, advanced bool) {
	forced := map[scan.ID]bool{}
	s.Look(func(v *scan.View) {
		advanced, s.cycles = v.Cycles != s.cycles, v.Cycles
		at = time.UnixMilli(int64(math.Round(v.Sample(scan.ClockTag).Value.Float() * 1e3))).UTC()
		running = v.Mode == "run" && !slices.ContainsFunc(v.Programs, func(p scan.ProgramView) bool { return p.State != scan.Running })
		for _, f := range v.Forces {
			forced[f.Tag] = true
		}
		for i := range s.tags {
			t := &s.tags[i]
			t.now = state{v.Sample(t.id), marks{forced[t.id], s.Unconfirmed(t.id)}}
		}
	})
	return at, running, advanced
}

// changed compares with what was published, so that a slow drift gets out too.
func (t *tag) changed() bool {
	if t.known && t.deadband > 0 && t.now.Quality == t.published.Quality && t.now.marks == t.published.marks {
		return math.Abs(t.now.Value.Float()-t.published.Value.Float()) > t.deadband
	}
	return !t.known || t.now != t.published
}

func (s *sampler) message(t *tag, at time.Time) mqtt.Message {
	reading := controller.Reading{Value: t.now.Value, Quality: t.now.Quality.String(), Unit: t.Unit, Forced: t.now.forced, Unconfirmed: t.now.unconfirmed}
	if t.topic != t.Name {
		reading.Tag = t.Name
	}
	payload, _ := json.Marshal(struct { // every value can be
		controller.Reading
		Time time.Time `json:"time"`
	}{reading, at})
	return mqtt.Message{Topic: s.Prefix + tagsTopic + t.topic, Payload: payload, Retain: true}
}

// bind follows a reload. The broker is told to forget what is no longer published.
func (s *sampler) bind(build *project.Build) {
	before, deadbands := map[string]tag{}, publishing(build).Deadbands
	if !isAt(publishing(build), s.Endpoint) {
		deadbands = nil
	}
	for _, t := range s.tags {
		before[t.topic] = t
	}
	s.build, s.tags, s.wholeAt = build, nil, time.Time{}
	for _, name := range slices.Sorted(maps.Keys(deadbands)) {
		t := before[name]
		t.id, _ = build.Layout.Lookup(name)
		t.known = t.known && t.Name == build.Layout.Tag(t.id).Name // a signal may now name another tag
		t.Tag, t.topic, t.deadband = build.Layout.Tag(t.id), name, deadbands[name]
		s.tags = append(s.tags, t)
		delete(before, name)
	}
	var gone []mqtt.Message
	for name := range before {
		gone = append(gone, mqtt.Message{Topic: s.Prefix + tagsTopic + name, Retain: true})
	}
	s.out.add(gone, len(s.tags)+len(gone)+1)
}
