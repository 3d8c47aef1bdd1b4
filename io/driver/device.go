// Package driver keeps the process image in step with the devices on a bus.
//
// A Device only translates between values and exchanges. All that is the same for every device is
// here: what to do next, quality, backing off and reconnecting. For each output and setting there is
// a goal, which holds what is wanted and is worked on until the device shows it. Each worker runs one
// exchange at a time over one Link, whatever protocols its devices speak. The scan meets the workers
// at a Hub, and never waits for them.
package driver

import (
	"iter"
	"math"
	"time"

	"takt/io/wire"
	"takt/scan"
)

// A Point is one tag of a device, named without the device.
type Point struct {
	scan.Tag
	Quantity  string        // what it measures, where only the project knows the unit
	Volatile  bool          // a setting that wears nothing when it is written
	Wears     bool          // a command that writes to the device's EEPROM
	Unkept    bool          // a setting that the device changes itself, and so is never put back
	Extra     bool          // a setting of an option; it is bad on a device without that
	Rank      int           // lost settings are put back lowest first; one that scales others needs a low rank
	WriteOnly bool          // an output whose Read gives only what was sent
	Refresh   time.Duration // an output is also sent at this interval, unless it is 0
	Extent    Extent        // only where a project chooses the addresses, and a reload can give one to another tag

	// Deprecated: It has no effect. A command is repeated only after a Refusal that is Busy.
	Harmless bool
}

func (p *Point) isSafeValue(v scan.Value) bool { return !p.SafeHold && v == p.SafeValue() }

// A Device speaks one model's protocol. Points are known by their index in the model's table.
// Its errors are told apart with the types of package wire. One goroutine calls it.
type Device interface {
	// Reads returns the requests that cover all points but commands.
	Reads() []Read
	// Connect is the first contact, and the first after each loss.
	Connect() error
	// Fit returns the value that the device will hold once v is written, without an exchange.
	Fit(point int, v scan.Value) (scan.Value, error)
	// Write sets an output or a setting, or sends a command.
	Write(point int, v scan.Value) error
	// Timeout is the longest that one exchange takes to fail.
	Timeout() time.Duration
}

// Pace says how often a Read runs.
type Pace uint8

// The paces. At connection all reads run once, in the order Once, Watched, Swept, Polled.
const (
	Once    Pace = iota // at connection only
	Watched             // in the background, more often than the others: settings that scale values
	Swept               // in the background
	Polled              // once in each cycle, or as often as the bus allows
)

// A Read fetches some points, usually with one exchange.
type Read struct {
	Pace    Pace
	Points  []int
	Idle    time.Duration // least time between two polls while no program reads its points
	Listens bool          // it only waits for what the device sends anyway, and so takes none of the bus's time
	// Needed, if set, has a read of the pace Once run in the background too, while it says so.
	Needed func() bool
	// Do adds the points' values to the batch. It may add others that follow from them.
	Do func(b *Batch) error
}

// A Batch is values that enter the image together.
type Batch struct {
	entries []entry
}

type entry struct {
	point int
	scan.Sample
}

// Good adds a value. One that no tag can hold counts as bad.
func (b *Batch) Good(point int, v scan.Value) {
	if !(math.Abs(v.Float()) <= math.MaxFloat64) || !v.IsSet() {
		b.Bad(point)
		return
	}
	b.entries = append(b.entries, entry{point, scan.Sample{Value: v, Quality: scan.Good}})
}

// Bad adds a point for which the device reports an error.
func (b *Batch) Bad(point int) {
	b.entries = append(b.entries, entry{point, scan.Sample{Quality: scan.Bad}})
}

// Stale adds a point that the device itself no longer has fresh.
func (b *Batch) Stale(point int) {
	b.entries = append(b.entries, entry{point, scan.Sample{Quality: scan.Stale}})
}

// All yields the batch's samples by point.
func (b *Batch) All() iter.Seq2[int, scan.Sample] {
	return func(yield func(int, scan.Sample) bool) {
		for _, e := range b.entries {
			if !yield(e.point, e.Sample) {
				return
			}
		}
	}
}

// Reset empties the batch.
func (b *Batch) Reset() { b.entries = b.entries[:0] }

// A Link is a port or a connection that can fail and be opened again.
type Link interface {
	Open() error
	Close()
}

// An Observer hears from the workers' goroutines.
type Observer interface {
	Event(e scan.Event)
	// Done tells how a write or a command ended.
	Done(seq uint64, err error)
}

// A Config attaches a device to the image.
type Config struct {
	Name       string
	Device     Device
	Points     []Point
	Counters   *wire.Counters
	Poll       time.Duration // between two reads of an input; 0 is the cycle
	StaleAfter time.Duration // 0 lets it follow from the rate
	// Timeouts is how many of the device's time-outs one lost frame may cost on this bus.
	// The default, 8, is for a serial line: the time-out, the quiet after it, the quiet after
	// the reply that follows, and the same for another device.
	Timeouts int
}
