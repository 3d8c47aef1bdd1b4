package driver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"takt/io/wire"
	"takt/scan"
)

// LeftoverKey is that of the alarm for a device's leftovers. It is also that of the
// Info event which says that one is safe, and whose Source is its Label.
const LeftoverKey = "leftovers"

// An Extent is the bits that a point takes in its device. The zero value overlaps nothing.
type Extent struct {
	Space       string // such as a Modbus table, or a CANopen object
	First, Bits int
}

func (e Extent) overlaps(o Extent) bool {
	return e.Space == o.Space && e.First < o.First+o.Bits && o.First < e.First+e.Bits
}

// A Leftover is an output that a reload has removed or moved, and whose safe value is not confirmed.
// The device that the new project has at its address goes on working for that value.
type Leftover struct {
	Name   string // of its tag
	Holder string // the device that has had it until now
	// Untouched says that it cannot have been switched, so that nothing needs to be done.
	Untouched bool
	// From is the caller's note of how the device was declared when the output was a tag.
	From any

	point  Point
	points []Point // all that its device had
	index  int
	value  scan.Value

	connect   func() Device // returns a driver that still knows the point
	device    Device        // from connect; it may remember what a read cannot show
	due       time.Time
	safeSince time.Time // of the first read in a row that has shown the value
}

// Label tells the leftover from the tag at its new place.
func (l *Leftover) Label() string { return LeftoverLabel(l.Name, l.point.Origin) }

// LeftoverLabel returns the Label for a tag's name and its Origin.
func LeftoverLabel(name, origin string) string { return name + " (" + origin + ")" }

// Bequeath gives a leftover to a device that this rewiring has brought or changed. It comes before Finish.
// Connect returns a new driver with the points of that time, on the heir's port. It is never asked to Connect.
func (r *Rewiring) Bequeath(l Leftover, heir string, connect func() Device) {
	u := r.added[slices.IndexFunc(r.added, func(u *unit) bool { return u.Name == heir })]
	l.connect, l.device, l.due, l.safeSince = connect, nil, time.Time{}, time.Time{}
	u.bequest = append(u.bequest, &l)
}

// standsInTheWayOf is true for the output's new place, and for whatever has got its old one.
func (l *Leftover) standsInTheWayOf(p *Point) bool {
	return p.Kind != scan.InputTag && (p.Name == l.point.Name || p.Extent.overlaps(l.point.Extent))
}

// setLeftovers bars the points in whose way they stand, and lets the others have the values that have waited.
func (u *unit) setLeftovers(all []*Leftover, now time.Time) {
	u.leftovers = all
	barred := make([]bool, len(u.goals))
	for i := range u.goals {
		barred[i] = slices.ContainsFunc(all, func(l *Leftover) bool { return l.standsInTheWayOf(u.goals[i].Point) })
	}
	u.mailbox.bar(barred)
	for i := range u.goals {
		if g := &u.goals[i]; !barred[i] && g.deferred.Seq != 0 {
			u.accept(job{Write: g.deferred, point: i, kind: g.Kind}, now)
			g.deferred = scan.Write{}
		}
	}
	u.tellOfLeftovers()
}

func (u *unit) tellOfLeftovers() {
	message := ""
	if len(u.leftovers) > 0 {
		message = "these outputs may still be on at their old places, and Takt keeps trying to make them safe: " + abridge(u.leftoverLabels())
	}
	u.haunted.set(&u.voice, u.Name, LeftoverKey, message)
}

func (u *unit) leftoverLabels() (labels []string) {
	for _, l := range u.leftovers {
		labels = append(labels, l.Label())
	}
	return labels
}

func abridge(names []string) string {
	const most = 5
	if len(names) > most {
		names = append(names[:most:most], fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(names, ", ")
}

var errBarred = errors.New("an output that a reload has removed or moved is not safe yet")

// withhold keeps a value from a point that is barred.
func (u *unit) withhold(g *goal, w scan.Write) {
	switch {
	case w.Seq <= g.deferred.Seq:
	case !w.Keep:
		u.inbox.settle(g.index, w.Seq)
		u.worker.observer.Done(w.Seq, fmt.Errorf("not written: %w", errBarred))
	default:
		g.deferred = w
		g.unconfirmed.Store(true)
		u.worker.observer.Done(w.Seq, fmt.Errorf("%w; this value will be written after that", errBarred))
	}
}

// nextLeftover returns the one that has waited longest on a device that is online, if any is due.
func (w *worker) nextLeftover(now time.Time) (holder *unit, next *Leftover) {
	for _, u := range w.units {
		for _, l := range u.leftovers {
			if u.phase == online && !now.Before(l.due) && (next == nil || l.due.Before(next.due)) {
				holder, next = u, l
			}
		}
	}
	return holder, next
}

// pursue reads a leftover, and writes it unless it shows the value. That must last for some time,
// since a slow device may yet show an earlier write. It reports whether the device has answered.
func (u *unit) pursue(l *Leftover, lasting time.Duration) (answered bool) {
	if l.device == nil {
		l.device = l.connect()
	}
	device := l.device
	shown, err := l.look(device)
	expected, _ := device.Fit(l.index, l.value) // if that fails, no read will match
	now := time.Now()
	switch {
	case shown.IsSet() && shown == expected:
		l.safeSince = cmp.Or(l.safeSince, now)
		if l.due = now.Add(showWithin); now.Sub(l.safeSince) >= lasting {
			u.layToRest(l)
		}
		return true
	case u.wasAnswered(err):
		isBlind := !shown.IsSet() && !wire.IsBusy(err)
		err = u.writeLeftover(l)
		if u.doubtWriteOnly(now); err == nil && isBlind {
			u.layToRest(l) // the device's word is all that there will be
		}
		l.safeSince = time.Time{}
	}
	if l.due = time.Now().Add(longestPause); err == nil {
		l.due = time.Now().Add(showWithin)
	}
	return u.wasAnswered(err)
}

// wasAnswered leaves it to the polls to judge the device.
func (u *unit) wasAnswered(err error) bool {
	u.worker.checkLink(err)
	return err == nil || errors.As(err, new(wire.Refusal))
}

// look returns no value if the output cannot be read.
func (l *Leftover) look(device Device) (shown scan.Value, err error) {
	reads := device.Reads()
	i := slices.IndexFunc(reads, func(r Read) bool { return slices.Contains(r.Points, l.index) })
	if i < 0 || l.point.WriteOnly {
		return shown, nil
	}
	var batch Batch
	err = reads[i].Do(&batch)
	for point, s := range batch.All() {
		if point == l.index && s.Quality == scan.Good && err == nil {
			shown = s.Value
		}
	}
	return shown, err
}

func (u *unit) writeLeftover(l *Leftover) error {
	packer, ok := l.device.(Packer)
	if !ok {
		return l.device.Write(l.index, l.value)
	}
	others := func(point int) scan.Value { return u.wantedAt(&l.points[point]) }
	return packer.WriteOrder(&Order{Point: l.index, Value: l.value, Alone: true, LastResort: true, others: others})
}

// wantedAt returns what is wanted now of an output of an earlier version. A write to its register
// must carry that, since a read may be late, or impossible.
func (u *unit) wantedAt(p *Point) scan.Value {
	for i := range u.goals {
		if g := &u.goals[i]; g.isSameOutput(p) && !u.mailbox.barred[i] {
			return g.wanted.Value
		}
	}
	return u.leftoverAt(p)
}

// leftoverAt returns the value of the leftover that is this very output, or none.
func (u *unit) leftoverAt(p *Point) scan.Value {
	if i := slices.IndexFunc(u.leftovers, func(l *Leftover) bool { return l.point.isSameOutput(p) }); i >= 0 {
		return u.leftovers[i].value
	}
	return scan.Value{}
}

func (p *Point) isSameOutput(o *Point) bool {
	return p.Kind == scan.OutputTag && o.Kind == p.Kind && o.Name == p.Name && o.Origin == p.Origin && o.Coding == p.Coding
}

func (u *unit) layToRest(l *Leftover) {
	u.event(scan.Event{Kind: scan.Info, Source: l.Label(), Key: LeftoverKey, Message: "has its safe value now"})
	u.setLeftovers(slices.DeleteFunc(slices.Clone(u.leftovers), func(other *Leftover) bool { return other == l }), time.Now())
}

// pursueAll gives each leftover one turn, for as long as the device answers.
func (u *unit) pursueAll(lasting time.Duration) (answered bool) {
	for _, l := range u.leftovers {
		if !u.worker.isOpen || !u.pursue(l, lasting) {
			return false
		}
	}
	return true
}

// pursueFirst is a step of connecting. A device that never comes online may still take the values.
func (u *unit) pursueFirst() error {
	u.pursueAll(confirmWithin)
	return nil
}

// deliverLeftovers is for the exit, after the outputs. The error names those that are not confirmed.
func (w *worker) deliverLeftovers(units []*unit) error {
	var unsafe []string
	var freed []*unit
	for _, u := range units {
		if len(u.leftovers) == 0 {
			continue
		}
		for silent, end := 0, time.Now().Add(confirmWithin); silent < quickTries && len(u.leftovers) > 0 && time.Now().Before(end); time.Sleep(showWithin) {
			if !w.isOpen {
				w.open()
			}
			if !u.pursueAll(showWithin) {
				silent++
			}
		}
		if unsafe = append(unsafe, u.leftoverLabels()...); len(u.leftovers) == 0 {
			freed = append(freed, u)
		}
	}
	err := w.deliver(freed) // the safe values that were barred
	if unsafe != nil {
		return errors.Join(errUnsent(unsafe), err)
	}
	return err
}
