package project

import (
	"strings"
	"time"

	"takt/internal/conf"
)

// Store says what the controller keeps on disk.
type Store struct {
	RetainWithin time.Duration
	Recorder     int64 // bytes; 0 is off
	Logs         Bounds
}

func (p *Project) readStore(n conf.Node) {
	keys := n.Fields().Allow("retain_within", "recorder", "logs")
	p.Store.Logs = readBounds(keys.Get("logs").Fields().Allow("keep", "size"), 3650*day)
	p.Store.RetainWithin = keys.Get("retain_within").Duration(time.Second, 20*time.Millisecond, time.Hour)
	if size := keys.Get("recorder"); !strings.EqualFold(size.String(), "off") {
		p.Store.Recorder = size.Size(256<<20, 4, 1<<20)
	}
}
