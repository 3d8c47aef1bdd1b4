package project

import (
	"slices"
	"strings"
	"time"

	"takt/devices/peer"
	"takt/internal/conf"
	"takt/io/mqtt"
	"takt/scan"
)

// Publishing is the project's tags on a broker.
type Publishing struct {
	Endpoint
	Deadbands map[string]float64   // has every tag or signal that is published
	Writable  map[string]*scan.Tag // and the commands that may be called
}

// An Endpoint is all that a reload cannot change without connecting anew.
type Endpoint struct {
	Broker    mqtt.Broker
	Prefix    string
	Every     time.Duration // between two looks at the tags
	Heartbeat time.Duration
	Buffer    int // messages
}

// allowBroker is Allow with the broker's keys, and with advice for a secret that stands among them.
func allowBroker(keys conf.Fields, others ...string) conf.Fields {
	allowed := slices.Concat(others, []string{"credentials", "ca", "cert", "key"})
	for _, secret := range []string{"username", "user", "password"} {
		if n := keys.Get(secret); n.Exists() {
			n.Errorf("%s would be stored with every version; put user:password in a file, and name it under credentials", secret)
			allowed = append(allowed, secret)
		}
	}
	return keys.Allow(allowed...)
}

func readBroker(keys conf.Fields, url conf.Node) mqtt.Broker {
	text, given := url.Text()
	b, err := mqtt.ParseURL(text)
	b.Credentials, b.CA, b.Cert, b.Key = keys.Get("credentials").String(), keys.Get("ca").String(), keys.Get("cert").String(), keys.Get("key").String()
	switch {
	case !given:
	case err != nil:
		url.Errorf("%v", err)
	case (b.Cert == "") != (b.Key == ""):
		keys.Errorf("cert and key go together")
	case !b.TLS && b.CA+b.Cert != "":
		url.Errorf("certificates are for TLS; begin the broker's URL with tls://")
	}
	return b
}

func readPublishing(n conf.Node, known catalogue) *Publishing {
	keys := allowBroker(n.Fields(), "broker", "prefix", "publish", "deadband", "write", "every", "heartbeat", "buffer")
	p := &Publishing{Deadbands: map[string]float64{}, Writable: map[string]*scan.Tag{}}
	p.Broker = readBroker(keys, keys.Need("broker", `"tcp://127.0.0.1:1883"`))
	if prefix, given := keys.Need("prefix", "line1/press").Text(); given {
		if err := mqtt.CheckPrefix(prefix); err != nil {
			keys.Get("prefix").Errorf("%v", err)
		}
		p.Prefix = prefix
	}
	cycle := known.project.Cycle
	p.Every = keys.Get("every").Duration(max(cycle, 50*time.Millisecond), max(cycle, time.Millisecond), peer.MaxHeartbeat)
	p.Heartbeat = keys.Get("heartbeat").Duration(min(max(time.Second, 4*p.Every), peer.MaxHeartbeat), p.Every, peer.MaxHeartbeat)
	p.Buffer = keys.Get("buffer").Int(10_000, 0, 1_000_000)
	common := readDeadband(keys.Get("deadband"), 0)
	for _, item := range keys.Get("publish").Items() {
		p.readPublished(item, common, known)
	}
	for _, item := range keys.Get("write").Items() {
		p.readWritable(item, known)
	}
	return p
}

func readDeadband(n conf.Node, fallback float64) float64 {
	deadband := n.Float(fallback)
	if deadband < 0 {
		n.Errorf("a deadband cannot be negative")
	}
	return deadband
}

// readPublished keeps a deadband that is meant for many tags from hiding the steps of a count.
func (p *Publishing) readPublished(item conf.Node, deadband float64, known catalogue) {
	own := false
	if item.IsMap() {
		keys := item.Fields().Allow("tag", "deadband")
		item, own, deadband = keys.Need("tag", "cell.net"), keys.Get("deadband").Exists(), readDeadband(keys.Get("deadband"), deadband)
	}
	tags, exact := known.match(item, func(t *scan.Tag) bool { return t.Kind != scan.CommandTag && fitsTopic(t) })
	for _, t := range tags {
		_, listed := p.Deadbands[t.as]
		switch {
		case t.Kind == scan.CommandTag:
			item.Errorf("%s is a command, and has no value", t.Label())
		case !fitsTopic(t.Tag):
			item.Errorf("%s cannot be published, since a topic cannot have + or # in it; rename the program", t.Label())
		case listed && !own:
		case t.Type == scan.Real, t.Type == scan.Int && own && exact:
			p.Deadbands[t.as] = deadband
		case own && exact:
			item.Errorf("%s is no number, so it takes no deadband", t.Label())
		case !listed:
			p.Deadbands[t.as] = 0
		}
	}
}

// fitsTopic is false for the tag of a program whose name has one of MQTT's wildcards.
func fitsTopic(t *scan.Tag) bool { return !strings.ContainsAny(t.Name, "+#") }

// readWritable takes a command only by its full name.
func (p *Publishing) readWritable(item conf.Node, known catalogue) {
	tags, _ := known.match(item, func(t *scan.Tag) bool { return t.CheckWritable() == nil })
	for _, t := range tags {
		if err := checkOperable(t.Tag); err != nil {
			item.Errorf("%v", err)
		}
		p.Writable[t.as] = t.Tag
	}
}
