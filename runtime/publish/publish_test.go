package publish

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"takt/io/mqtt"
	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/scan"
)

// The tests with a broker are in package interop.

const projectFile = `
cycle: 2ms
memory: {n: {type: int}, x: {type: real, unit: kN}, on: {type: bool}, s: {type: text}, secret: {type: int}}
serve:
  mqtt: {broker: b, prefix: p, heartbeat: 10s, buffer: 2, publish: [mem.n, {tag: mem.x, deadband: 0.5}], write: [mem.x, mem.on, mem.s]}
`

type rig struct {
	*controllertest.Rig
	sampler *sampler
}

func start(t *testing.T) rig { return startProject(t, projectFile) }

func startProject(t *testing.T, yaml string) rig {
	r := controllertest.Start(t, controllertest.Files{"takt.yaml": yaml}, controller.Options{})
	at := r.Build().Serve.MQTT.Endpoint
	return rig{r, &sampler{Controller: r.Controller, Endpoint: at, out: newOutbox(at.Buffer)}}
}

func (r rig) set(name string, n float64) {
	r.Must(r.Set(r.T.Context(), name, scan.Number(n), "test"))
	r.sampler.sample()
}

var timeField = regexp.MustCompile(`,"time":"20\d\d-\d\d-\d\dT[\d:.]+Z"`)

func (r rig) expect(want ...string) {
	r.T.Helper()
	var got []string
	_, messages := r.sampler.out.take(100)
	for _, m := range messages {
		got = append(got, m.Topic+" "+timeField.ReplaceAllString(string(m.Payload), ",T"))
	}
	if strings.Join(got, "\n") != strings.Join(want, "\n") {
		r.T.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func n(v int) string {
	return fmt.Sprintf(`p/tags/mem.n {"value":%d,"quality":"good","unit":"","forced":false,T}`, v)
}

func x(v float64) string {
	return fmt.Sprintf(`p/tags/mem.x {"value":%v,"quality":"good","unit":"kN","forced":false,T}`, v)
}

func TestADeadbandCountsFromWhatWasPublished(t *testing.T) {
	r := start(t)
	for _, v := range []float64{1, 1.25, 1.5, 1.75, 1.5, 1} {
		r.set("mem.x", v)
	}
	r.expect(n(0), x(1), x(1.75), x(1))
}

func TestAFullBufferDropsTheOldestAndThenAllIsPublishedAgain(t *testing.T) {
	r := start(t)
	for i := range 10 {
		r.set("mem.n", float64(i))
	}
	r.expect(n(5), n(6), n(7), n(8), n(9))
	r.set("mem.secret", 1)
	r.expect(n(9), x(0), "p/state online")
	if dropped := r.sampler.out.takeDropped(); dropped != 6 {
		t.Errorf("%d were dropped", dropped)
	}
}

func TestOnlyTheLatestImageWaits(t *testing.T) {
	r := start(t)
	r.set("mem.n", 1)
	r.set("mem.n", 2)
	if image, _ := r.sampler.out.take(0); !image.Whole || !image.Running || fmt.Sprint(image.Tags) != "map[mem.n:{2 good} mem.x:{0 good}]" {
		t.Errorf("%+v", image)
	}
	r.Must(r.Stop("test"))
	r.sampler.sample()
	if image, _ := r.sampler.out.take(0); image == nil || image.Running {
		t.Errorf("after a stop: %+v", image)
	}
}

func TestAReloadClearsWhatIsNoLongerPublished(t *testing.T) {
	r := start(t)
	r.set("mem.n", 1)
	controllertest.Files{"takt.yaml": strings.Replace(projectFile, "[mem.n, ", "[", 1)}.Write(t, r.Dir)
	_, err := r.Reload("test")
	r.Must(err)
	r.sampler.sample()
	r.expect(n(1), x(0), "p/tags/mem.n ")
}

func TestWhatAWriteMayLookLike(t *testing.T) {
	w := newWriter(start(t).Controller, "p")
	for message, want := range map[string]string{
		"mem.x 12.5\n": "12.5", `mem.x {"value": 3, "unit": "kN"}`: "3", "mem.on ON": "true", `mem.s "a b"`: "a b", "mem.s a b": "a b",
		"mem.x 12,5":            `mem.x takes a number, not "12,5"; write decimals with a point, and no thousands separator`,
		"mem.x ":                `mem.x takes a number, not ""`,
		`mem.x {"vaule": 3}`:    "mem.x takes a number, not nil",
		`mem.x {"value": [3]}`:  `the message for mem.x is neither a value nor {"value": ...}`,
		`mem.x {"value": true}`: "mem.x takes a number, not true",
		"mem.n 1":               "mem.n is not listed under write",
	} {
		tag, payload, _ := strings.Cut(message, " ")
		change, err := w.parse(mqtt.Message{Topic: "p/set/" + tag, Payload: []byte(payload)})
		if got := change.Value.String(); err == nil && got != want || err != nil && err.Error() != want {
			t.Errorf("%q gives %s, %v", message, got, err)
		}
	}
}

func TestAnUnconfirmedOutputIsPublishedAsSuch(t *testing.T) {
	r := startProject(t, `
buses: {line: {serial: unplugged, baud: 9600}}
devices: {d: {model: modbus, bus: line, address: 1, tags: {speed: {holding: 0, kind: output}}}}
serve: {mqtt: {broker: b, prefix: p, publish: [{tag: d.speed, deadband: 100}]}}`)
	r.Must(r.Force("d.speed", scan.Number(7), "test"))
	r.Until("the mark is published", func() bool {
		r.sampler.sample()
		_, messages := r.sampler.out.take(100)
		return slices.ContainsFunc(messages, func(m mqtt.Message) bool { return strings.Contains(string(m.Payload), `"unconfirmed":true`) })
	})
}

func TestASignalIsPublishedAndWrittenByItsOwnName(t *testing.T) {
	r := startProject(t, `
memory: {x: {type: real}, y: {type: real}}
signals: {oil: {limit: mem.x}}
serve: {mqtt: {broker: b, prefix: p, publish: ["oil.*", mem.x], write: [oil]}}
`)
	r.set("oil.limit", 3)
	r.expect(`p/tags/mem.x {"value":3,"quality":"good","unit":"","forced":false,T}`,
		`p/tags/oil.limit {"value":3,"quality":"good","unit":"","forced":false,"tag":"mem.x",T}`)
	w := newWriter(r.Controller, "p")
	if _, err := w.parse(mqtt.Message{Topic: "p" + setTopic + "mem.x", Payload: []byte("4")}); err == nil {
		t.Error("a name that is not listed was taken")
	}
	change, err := w.parse(mqtt.Message{Topic: "p" + setTopic + "oil.limit", Payload: []byte("4")})
	r.Must(err)
	r.Must(w.Write([]controller.Change{change}, who))
	r.sampler.sample()
	r.expect(`p/tags/mem.x {"value":4,"quality":"good","unit":"","forced":false,T}`,
		`p/tags/oil.limit {"value":4,"quality":"good","unit":"","forced":false,"tag":"mem.x",T}`)
}
