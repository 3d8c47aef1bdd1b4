package driver

import (
	"cmp"
	"slices"
	"time"

	"takt/scan"
)

// A Packer is a Device whose points share registers or frames, so that one exchange sets several.
type Packer interface {
	// WriteOrder takes the place of Write. It must give every point that shares a register with the
	// order's its Wanted value, since a read may not show the latest write yet.
	WriteOrder(o *Order) error
}

// An Order is one write, and a view of all else that is wanted of the device. All the outputs
// in it are those of one cycle. The zero value wants nothing else.
type Order struct {
	Point int
	Value scan.Value
	// Alone asks for the plainest request that can carry the point, with no neighbours.
	Alone bool
	// Again says that the value was sent before, and the device does not have it.
	Again bool
	// LastResort says that the usual way has failed, or cannot be relied on. The write must get an answer.
	LastResort bool

	unit      *unit
	others    func(point int) scan.Value // takes the unit's place for a leftover
	now       time.Time
	carried   []*goal
	postponed bool
}

// Wanted returns the value that a point must have after the write, or none if it may stay as it is.
func (o *Order) Wanted(point int) scan.Value {
	if point == o.Point {
		return o.Value
	}
	if o.others != nil {
		return o.others(point)
	}
	if o.unit != nil && o.unit.mailbox.barred[point] {
		return o.unit.leftoverAt(o.unit.goals[point].Point)
	}
	if o.unit != nil {
		// A setting that is owed waits for its turn.
		if g := &o.unit.goals[point]; g.isOutput() || g.stage == awaited || g.stage == agreed && !g.Unkept {
			return g.wanted.Value
		}
	}
	return scan.Value{}
}

// Owes reports whether a point is an output that waits to be sent.
func (o *Order) Owes(point int) bool {
	if o.unit == nil {
		return false
	}
	g := &o.unit.goals[point]
	return g.isOutput() && g.stage == owed && !g.followingUp
}

// IsSafe reports whether a point is an output that is to have its safe value.
func (o *Order) IsSafe(point int) bool { return o.unit != nil && o.unit.goals[point].isSafe() }

// MayJoin reports whether a point is an output that may go along as a neighbour.
func (o *Order) MayJoin(point int) bool {
	if o.unit == nil || o.Alone {
		return false
	}
	g := &o.unit.goals[point]
	return g.isOutput() && g.wanted.Value.IsSet() && !g.failsJointly(o.now)
}

// Carry notes that the write has another output's Wanted value in it, so that it needs none of its own.
func (o *Order) Carry(point int) {
	if point != o.Point && o.Owes(point) && o.unit.goals[o.Point].isOutput() {
		o.carried = append(o.carried, &o.unit.goals[point])
	}
}

// Postpone is for after Carry. It reports whether the program has written something else between the
// outputs that go together. The device must then return without a write, and gets the order again
// in the turn of the last of them. So "speed = 5; run = true" keeps its order, whatever goes with run.
func (o *Order) Postpone() bool {
	if len(o.carried) == 0 || o.LastResort {
		return false
	}
	u, first := o.unit, &o.unit.goals[o.Point]
	last := slices.MaxFunc(o.carried, func(a, b *goal) int { return cmp.Compare(a.ticket, b.ticket) }).ticket
	isBetween := func(g *goal) bool {
		return g.stage == owed && g.open && g.failures == 0 && first.precedes(g) && g.ticket < last && !slices.Contains(o.carried, g)
	}
	if o.postponed = u.urgency(first, o.now) == 0 && slices.ContainsFunc(u.todo, isBetween); o.postponed {
		for _, g := range append(o.carried, first) {
			g.ticket = last
		}
	}
	return o.postponed
}
