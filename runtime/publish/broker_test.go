package publish

import (
	"fmt"
	"maps"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/eclipse/paho.golang/packets"

	"takt/runtime/controller/controllertest"
)

// A broker is as much of one as a single publisher needs.
type broker struct {
	address   string
	maxPacket *uint32
	isOld     bool

	mu         sync.Mutex
	denied     string // a topic, or a filter
	retained   map[string]string
	log        []string // the topics and filters that it has taken, in order
	largest    int
	connection int
}

func (b *broker) listen(t *testing.T) *broker {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	b.address, b.retained = listener.Addr().String(), map[string]string{}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				defer conn.Close()
				for p, err := packets.ReadPacket(conn); err == nil; p, err = packets.ReadPacket(conn) {
					b.with(func() { b.answer(conn, p) })
				}
			}()
		}
	}()
	return b
}

func (b *broker) with(do func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	do()
}

func (b *broker) answer(conn net.Conn, packet *packets.ControlPacket) {
	none := &packets.Properties{}
	verdict := func(topic string) byte {
		if topic == b.denied {
			return packets.PubackNotAuthorized
		}
		b.log = append(b.log, topic)
		return 0
	}
	switch p := packet.Content.(type) {
	case *packets.Connect:
		if b.connection++; b.isOld {
			_, _ = conn.Write([]byte{0x20, 2, 0, 1})
		} else {
			_, _ = (&packets.Connack{Properties: &packets.Properties{MaximumPacketSize: b.maxPacket}}).WriteTo(conn)
		}
	case *packets.Pingreq:
		_, _ = new(packets.Pingresp).WriteTo(conn)
	case *packets.Subscribe:
		_, _ = (&packets.Suback{PacketID: p.PacketID, Reasons: []byte{verdict(p.Subscriptions[0].Topic)}, Properties: none}).WriteTo(conn)
	case *packets.Publish:
		var wire strings.Builder
		_, _ = p.WriteTo(&wire)
		code := verdict(p.Topic)
		if b.largest = max(b.largest, wire.Len()); code == 0 && p.Retain {
			b.retained[p.Topic] = string(p.Payload)
			maps.DeleteFunc(b.retained, func(_, payload string) bool { return payload == "" })
		}
		_, _ = (&packets.Puback{PacketID: p.PacketID, ReasonCode: code, Properties: none}).WriteTo(conn)
	}
}

func (b *broker) files(memory, more string) controllertest.Files {
	return controllertest.Files{"takt.yaml": fmt.Sprintf(
		"store: {recorder: off}\nmemory: {%s}\nserve: {mqtt: {broker: %q, prefix: p, every: 10ms, publish: ['mem.*'], %s}}", memory, b.address, more)}
}

func (b *broker) run(t *testing.T, dir, memory, more string) (r *controllertest.Rig, stop func()) {
	r = controllertest.StartStoring(t, b.files(memory, more), dir)
	stop = sync.OnceFunc(Start(r.Controller, r.Dir))
	t.Cleanup(stop)
	return r, stop
}

func (b *broker) await(r *controllertest.Rig, topic string) {
	r.T.Helper()
	r.Until("the broker has "+topic, func() (has bool) { b.with(func() { has = slices.Contains(b.log, topic) }); return has })
}

const two = "a: {type: int}, b: {type: int}"

func TestARefusedTagIsAnAlarmUntilItGetsThrough(t *testing.T) {
	b := (&broker{denied: "p/tags/mem.a"}).listen(t)
	r, _ := b.run(t, t.TempDir(), two, "")
	r.AwaitLog("alarm: the broker refuses to publish: p/tags/mem.a: not authorized")
	b.await(r, "p/tags/mem.b")
	b.with(func() { b.denied = "" })
	b.await(r, "p/tags/mem.a") // though it has not changed
	r.Until("the alarm clears", func() bool { return len(r.Status().Alarms) == 0 })
	if b.with(func() {}); b.connection != 1 {
		t.Errorf("it took %d connections", b.connection)
	}
}

func TestItSubscribesOnlyForWrites(t *testing.T) {
	b := new(broker).listen(t)
	r, _ := b.run(t, t.TempDir(), two, "")
	b.await(r, "p/state")
	b.with(func() {
		if slices.Contains(b.log, "p/set/+") {
			t.Error("it has subscribed with nothing to write")
		}
	})
	b.files(two, "write: [mem.a]").Write(t, r.Dir)
	_, err := r.Reload("test")
	r.Must(err)
	b.await(r, "p/set/+")
}

func TestARefusedSubscriptionHoldsUpNoTag(t *testing.T) {
	b := (&broker{denied: "p/set/+"}).listen(t)
	r, _ := b.run(t, t.TempDir(), two, "write: [mem.a]")
	r.AwaitLog("alarm: writes by MQTT cannot arrive: the broker gives no subscription to p/set/+: not authorized")
	b.await(r, "p/tags/mem.b")
}

func TestTheBrokersPacketSizeIsKept(t *testing.T) {
	b, memory := (&broker{maxPacket: new(uint32(600))}).listen(t), "long: {type: text, initial: "+strings.Repeat("x", 600)+"}"
	for i := range 100 {
		memory += fmt.Sprintf(", t%d: {type: int}", i)
	}
	r, _ := b.run(t, t.TempDir(), memory, "")
	r.AwaitLog("p/tags/mem.long: it takes packets of at most 600 bytes")
	b.await(r, "p/state")
	b.with(func() {
		images := len(slices.DeleteFunc(slices.Clone(b.log), func(topic string) bool { return topic != "p/image" }))
		if b.largest > 600 || images < 6 || b.retained["p/tags/mem.t99"] == "" {
			t.Errorf("the largest packet has %d bytes, of %v", b.largest, b.log)
		}
	})
}

func TestATagThatWentBetweenTwoRunsIsClearedBeforeTheStateIsOnline(t *testing.T) {
	b, dir := new(broker).listen(t), t.TempDir()
	r, stop := b.run(t, dir, two, "")
	b.await(r, "p/state")
	stop()
	r.Must(r.Halt())
	b.with(func() { b.log = nil })
	r, stop = b.run(t, dir, "a: {type: int}, c: {type: int}", "")
	b.await(r, "p/state")
	b.with(func() {
		if got := fmt.Sprint(slices.Sorted(maps.Keys(b.retained))); got != "[p/alarms p/state p/tags/mem.a p/tags/mem.c]" {
			t.Error(got)
		}
	})
	stop()
	if l, err := openLedger(r.DataDir(), b.address+" p"); err != nil || fmt.Sprint(l.list()) != "[mem.a mem.c]" {
		t.Errorf("it remembers %v: %v", l.list(), err)
	}
}

func TestAnOlderBrokerIsNamed(t *testing.T) {
	r, _ := (&broker{isOld: true}).listen(t).run(t, t.TempDir(), two, "")
	r.AwaitLog("the broker has only MQTT 3.1.1")
}
