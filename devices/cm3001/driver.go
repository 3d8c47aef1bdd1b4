package cm3001

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"takt/io/driver"
	"takt/io/iso1745"
	"takt/io/serial"
	"takt/io/wire"
	"takt/scan"
)

// turnaround is a generous guess. The manual gives no reply time.
const turnaround = 100 * time.Millisecond

// A counter is the driver. Each request carries one value, without its decimal point.
type counter struct {
	master   iso1745.Master
	decimals int
	trusted  bool            // nothing has happened since decimals was read that could have moved it
	levels   map[int]string  // by point, the data of the settings that follow decimals
	fitted   map[string]bool // the options that have been asked about
}

func newCounter(station *serial.Station, address int) *counter {
	station.Turnaround = turnaround
	return &counter{master: iso1745.Master{Station: station, Address: address}, levels: map[int]string{}, fitted: map[string]bool{}}
}

func (c *counter) Timeout() time.Duration { return c.master.Timeout() }

// Connect forgets what it knew, since this may be another counter.
func (c *counter) Connect() error {
	clear(c.levels)
	clear(c.fitted)
	return c.readDecimals(new(driver.Batch))
}

// Reads puts long values between the short ones, most of which are 0. A reply does not name its
// request, so one that is just like the last may be its echo, and costs a second request.
func (c *counter) Reads() []driver.Read {
	var reads, short, long []driver.Read
	for point, r := range table {
		read := driver.Read{Pace: r.pace, Points: []int{point}, Do: func(b *driver.Batch) error { return c.read(b, point) }}
		switch {
		case r.Kind == scan.CommandTag:
		case r.pace != driver.Swept:
			reads = append(reads, read)
		case r.form == iso1745.Short:
			short = append(short, read)
		default:
			long = append(long, read)
		}
	}
	for i := range max(len(short), len(long)) {
		reads = slices.Concat(reads, short[min(i, len(short)):min(i+1, len(short))], long[min(i, len(long)):min(i+1, len(long))])
	}
	return reads
}

func (c *counter) read(b *driver.Batch, point int) error {
	r := table[point]
	if point == decimalsPoint {
		return c.readDecimals(b)
	}
	if r.scaled && !c.trusted {
		if err := c.readDecimals(b); err != nil {
			return err
		}
	}
	delete(c.levels, point)
	data, err := c.askIfFitted(r)
	if c.lacks(r) {
		b.Bad(point)
		return nil
	}
	if err != nil {
		return err
	}
	if r.scaled && r.Kind == scan.SettingTag {
		c.levels[point] = data
	}
	b.Good(point, r.decode(data, c.decimals))
	return nil
}

// readDecimals adds the levels too. They move with the point, and their own turn may be far off.
func (c *counter) readDecimals(b *driver.Batch) error {
	data, err := c.ask(table[decimalsPoint])
	if err != nil {
		return err
	}
	c.decimals, c.trusted = iso1745.Number(data), true
	b.Good(decimalsPoint, table[decimalsPoint].decode(data, 0))
	for point, r := range table {
		if level, known := c.levels[point]; known {
			b.Good(point, r.decode(level, c.decimals))
		}
	}
	return nil
}

// ask distrusts the decimal point after any failure, behind which the keypad may have been in use.
func (c *counter) ask(r *row) (string, error) {
	data, err := c.master.Read(r.command, r.form)
	if err == nil && r.form == iso1745.Text {
		err = c.confirm(r, data)
	}
	c.trusted = c.trusted && err == nil
	return data, err
}

// confirm asks for a text again. It has no fixed length, and the BCC misses a space that is added or lost.
func (c *counter) confirm(r *row, text string) error {
	again, err := c.master.Read(r.command, r.form)
	if err == nil && again != text {
		return wire.ErrCorrupt
	}
	return err
}

// askIfFitted learns from the first request for an option whether the counter has it.
func (c *counter) askIfFitted(r *row) (string, error) {
	if c.lacks(r) {
		return "", nil
	}
	data, err := c.ask(r)
	if _, known := c.fitted[r.option]; known || r.option == "" {
		return data, err
	}
	if isRefusal(err) {
		data, err = c.ask(r) // damage that the BCC misses can make a command unknown, once
	}
	if err == nil || isRefusal(err) {
		c.fitted[r.option] = err == nil
	}
	return data, err
}

func isRefusal(err error) bool { return errors.As(err, new(wire.Refusal)) }

func (c *counter) lacks(r *row) bool {
	fitted, known := c.fitted[r.option]
	return known && !fitted
}

func (c *counter) encode(r *row, v scan.Value) (string, error) {
	if c.lacks(r) {
		return "", fmt.Errorf("the option %s is not fitted in this counter", r.option)
	}
	return r.encode(v, c.decimals)
}

func (c *counter) Fit(point int, v scan.Value) (scan.Value, error) {
	data, err := c.encode(table[point], v)
	if err != nil {
		return scan.Value{}, err
	}
	return table[point].decode(data, c.decimals), nil
}

func (c *counter) Write(point int, v scan.Value) error {
	r := table[point]
	if r.scaled { // the decimal point may have moved
		if err := c.readDecimals(new(driver.Batch)); err != nil {
			return err
		}
	}
	data, err := c.encode(r, v)
	if err != nil {
		return wire.Refusef("%v; it was not sent", err)
	}
	delete(c.levels, point)
	c.trusted = false // this may be the decimal point, or a mode that brings its own
	return c.master.Write(r.command, data)
}
