package canopen

import (
	"takt/io/driver"
	"takt/scan"
)

// The points that every node has, after its profile's.
var emergencyPoints = []driver.Point{
	{Tag: scan.Tag{Name: "emergency.code", Type: scan.Int, Origin: "EMCY", Help: "Of the last emergency message; 0 once its error has gone"}},
	{Tag: scan.Tag{Name: "emergency.register", Type: scan.Int, Origin: "EMCY", Help: "The error register in that message"}},
	{Tag: scan.Tag{Name: "emergency.count", Type: scan.Int, Origin: "EMCY", Help: "Emergency messages with an error, since the controller started"}},
}

func (d *Device) hearEmergency(e Emergency) {
	d.mu.Lock()
	news := e != d.emergency
	if d.emergency = e; e.Code != 0 {
		d.emergencies++
	}
	d.pushed.Reset()
	d.addEmergency(&d.pushed)
	d.feed.Push(&d.pushed, nil, 0)
	d.mu.Unlock()
	if news && e.Code != 0 {
		d.feed.Event(scan.AlarmRaised, "emergency", e.String())
	} else if news && e.Register == 0 { // otherwise another error remains
		d.feed.Event(scan.AlarmCleared, "emergency", "")
	}
}

// hasEmergency reports whether the error register can tell when an error has gone.
func (d *Device) hasEmergency() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.emergency.Register != 0
}

// readEmergency ends an alarm whose error has gone unannounced, as in a restart or a lost frame.
func (d *Device) readEmergency(b *driver.Batch) error {
	d.mu.Lock()
	before := d.emergencies
	d.mu.Unlock()
	register, err := d.node.Read(atErrors, Uint8)
	known, err := accepted(err)
	if err != nil {
		return err
	}
	gone := register == 0 && (known || !d.node.takesPDOs()) // a new connection begins without
	d.mu.Lock()
	defer d.mu.Unlock()
	if gone && d.emergencies == before && d.emergency != (Emergency{}) {
		d.emergency = Emergency{}
		d.feed.Event(scan.AlarmCleared, "emergency", "")
	}
	d.addEmergency(b)
	return nil
}

func (d *Device) addEmergency(b *driver.Batch) {
	for i, n := range [...]int64{int64(d.emergency.Code), int64(d.emergency.Register), d.emergencies} {
		b.Good(len(d.profile.Rows)+i, scan.Number(float64(n)))
	}
}
