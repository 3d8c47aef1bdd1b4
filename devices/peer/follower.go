package peer

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"takt/io/driver"
	"takt/io/mqtt"
	"takt/io/wire"
	"takt/scan"
)

// A follower is a peer's driver, and the link of its own worker.
type follower struct {
	*spec
	subscribe mqtt.Subscribe
	stop      func()
	feed      driver.Feed
	all       []int
	arrived   chan error // tells a read that waits

	mu        sync.Mutex
	image     Image // all that is known
	parts     joiner
	inStep    bool // no image has been lost since the last whole one
	heartbeat time.Duration
	batch     driver.Batch
	wrong     []string // by point, what people were told
}

func newFollower(s *spec, subscribe mqtt.Subscribe) *follower {
	f := &follower{spec: s, subscribe: subscribe, arrived: make(chan error, 1), heartbeat: time.Second, wrong: make([]string, len(s.points))}
	for point := range s.points {
		f.all = append(f.all, point)
	}
	return f
}

// Open implements driver.Link.
func (f *follower) Open() (err error) {
	f.stop, err = f.subscribe([]string{f.prefix + ImageTopic, f.prefix + StateTopic}, f.receive, func(err error) {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.lose(wire.LinkError{Err: err})
	})
	return err
}

// Close implements driver.Link.
func (f *follower) Close() { f.stop() }

func (f *follower) lose(why error) {
	f.inStep = false
	f.feed.Lost(why)
	f.tell(why)
}

func (f *follower) tell(err error) {
	select {
	case f.arrived <- err:
	default:
	}
}

func (f *follower) receive(m mqtt.Message) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var next Image
	switch {
	case m.Topic == f.prefix+StateTopic:
		if string(m.Payload) == Offline && f.inStep {
			f.lose(wire.Unavailable("it has left the broker"))
		}
	case m.Retain: // of unknown age
	case json.Unmarshal(m.Payload, &next) != nil || !(next.Heartbeat > 0 && next.Heartbeat <= MaxHeartbeat.Seconds()):
		f.inStep = false
	default:
		if image, isComplete := f.parts.join(next); isComplete {
			f.take(image)
		}
	}
}

// MaxHeartbeat is the longest time between two whole images.
const MaxHeartbeat = 10 * time.Second

func (f *follower) take(next Image) {
	f.heartbeat = time.Duration(next.Heartbeat * 1e9)
	if f.inStep = next.Whole || f.inStep && next.Seq == f.image.Seq+1; !f.inStep {
		return
	}
	if !next.Whole && f.image.Tags != nil {
		maps.Copy(f.image.Tags, next.Tags)
		next.Tags = f.image.Tags
	}
	f.image = next
	f.batch.Reset()
	f.fill(&f.batch)
	f.feed.Push(&f.batch, f.all, MaxHeartbeat)
	f.tell(nil)
}

func (f *follower) fill(b *driver.Batch) {
	b.Good(running, scan.BoolValue(f.image.Running))
	b.Good(simulated, scan.BoolValue(f.image.Simulated))
	for point := builtIn; point < len(f.points); point++ {
		p, wrong := &f.points[point], ""
		switch cell, published := f.image.Tags[p.Origin]; {
		case !published:
			wrong = fmt.Sprintf("%s is not published under %s; list it there, under serve", p.Origin, f.prefix)
			b.Bad(point)
		case cell.Quality == scan.Stale.String() || cell.Quality == scan.None.String():
			b.Stale(point)
		case cell.Quality != scan.Good.String():
			b.Bad(point)
		case p.CheckType(cell.Value) != nil:
			wrong = fmt.Sprintf("%s is no %v there, or has other choices; declare it as it is", p.Origin, p.Type)
			b.Bad(point)
		default:
			b.Good(point, cell.Value)
		}
		f.report(point, wrong)
	}
}

func (f *follower) report(point int, wrong string) {
	if wrong == f.wrong[point] {
		return
	}
	kind := scan.AlarmRaised
	if f.wrong[point] = wrong; wrong == "" {
		kind = scan.AlarmCleared
	}
	f.feed.Event(kind, f.points[point].Name, wrong)
}

// Reads has one read, which runs only while images fail to arrive, and waits for the next.
func (f *follower) Reads() []driver.Read {
	return []driver.Read{{Pace: driver.Polled, Points: f.all, Listens: true, Do: f.await}}
}

func (f *follower) await(b *driver.Batch) error {
	select {
	case <-f.arrived: //nolint:errcheck // of unknown age
	default:
	}
	select {
	case err := <-f.arrived:
		f.mu.Lock()
		defer f.mu.Unlock()
		if err == nil {
			f.fill(b)
		}
		return err
	case <-time.After(f.Timeout()):
		return fmt.Errorf("nothing comes from %s; check that it runs, with this broker and prefix under serve", f.prefix)
	}
}

func (f *follower) Timeout() time.Duration {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.heartbeat * 3 / 2
}

func (f *follower) Attach(feed driver.Feed) { f.feed = feed }
func (f *follower) Connect() error          { return nil }
func (f *follower) Start() error            { return nil }

var errInputs = errors.New("another controller's tags are inputs")

func (f *follower) Fit(int, scan.Value) (scan.Value, error) { return scan.Value{}, errInputs }
func (f *follower) Write(int, scan.Value) error             { return errInputs }
