package commission

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"takt/devices/model"
	"takt/io/can"
	"takt/io/serial"
	"takt/io/wire"
	"takt/runtime/field"
	"takt/runtime/project"
)

const (
	// haste is how long a search of a serial line waits at each address.
	haste = 50 * time.Millisecond
	// patience is the longest that a device takes, with a USB adapter's delay.
	patience = 300 * time.Millisecond
	// nodeInterval spaces the requests on CAN, where the network adds its own pacing at low bit rates.
	nodeInterval = 10 * time.Millisecond
)

// checkPort spares an SLCAN adapter a search in protocols that it cannot speak.
func (e *explorer) checkPort(line project.Bus) error {
	if line.Kind != project.SerialBus || len(e.known) > 0 {
		return nil
	}
	port, err := e.Site.DialLine(&line)
	if err != nil {
		return err
	}
	defer port.Close()
	if can.IsSLCAN(port) {
		return fmt.Errorf("%s answers as an SLCAN adapter; give the bus's bit rate, as in --bitrate 125000, or try each with --bitrate all", line.Target)
	}
	return nil
}

// A lineProbe searches a serial line in haste. A reply that comes late is heard as noise, or seems to come
// from the next address, so whatever is heard is asked about again, with patience.
type lineProbe struct {
	*explorer
	field.Master
	line            *serial.Line
	haste, patience time.Duration
}

func (e *explorer) probeLine(ctx context.Context, bus project.Bus, places []place) error {
	master := e.Site.Master(&bus)
	if err := master.Open(); err != nil {
		return err
	}
	defer master.Close()
	l := lineProbe{e, master, master.Link.(*serial.Line), cmp.Or(e.timeout(), haste), max(bus.Serial.Timeout, patience)}
	l.line.Hasty, l.line.Echo = true, bus.Serial.Echo || e.echoes
	window, cleared := int(l.patience/l.haste)+1, 0
	for i := range places {
		e.progress(places, i)
		disturbed, err := l.try(places, i)
		if disturbed && err == nil {
			err, cleared = l.review(places[max(i-window, cleared):i+1]), i+1
		}
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
	}
	return nil
}

// try asks at one of the places, and reports whether it heard anything that no device there accounts for.
func (l lineProbe) try(places []place, i int) (disturbed bool, err error) {
	p, noise, replies := places[i], l.noise(), l.replies()
	if l.line.Timeout = l.haste; i == len(places)-1 {
		l.line.Timeout = l.patience // for stragglers
	}
	err = knock(p, l.port(p))
	if errors.Is(err, serial.ErrEcho) {
		l.line.Echo, l.echoes = true, true
	}
	// A device may take the first request for the end of what it heard in another protocol.
	if isFirst := i == 0 || places[i-1].protocol != p.protocol; isFirst && !isAnswer(err) {
		err = knock(p, l.port(p))
	}
	if !isAnswer(err) {
		return l.noise() != noise || l.replies() != replies, onlyLinkError(err)
	}
	l.settle()
	isThere, err := l.examine(p, l.port(p))
	return !isThere || l.noise() != noise, err
}

func (l lineProbe) review(places []place) error {
	l.settle()
	for _, p := range places {
		if _, err := l.examine(p, l.port(p)); err != nil {
			return err
		}
	}
	return nil
}

// settle lets the replies that are on their way arrive, and has the next request wait for its own.
func (l lineProbe) settle() {
	time.Sleep(l.patience)
	l.line.Timeout = l.patience
}

func (l lineProbe) noise() int64 { return l.Counters.Get(wire.Noise) }

// replies counts garbled ones too.
func (l lineProbe) replies() int64 {
	return l.Counters.Get(wire.Requests) - l.Counters.Get(wire.Timeouts)
}

func (l lineProbe) port(p place) model.Port {
	port, _ := l.Attach("", p.address)
	return port
}

func (e *explorer) probeGateway(ctx context.Context, bus project.Bus, places []place) error {
	master := e.Site.Master(&bus)
	if err := master.Open(); err != nil {
		return err
	}
	defer master.Close()
	if len(e.Addresses) == 0 && answersAll(master, places[0]) {
		places = slices.DeleteFunc(places, func(p place) bool { return p.address != 1 })
	}
	for i, p := range places {
		e.progress(places, i)
		port, _ := master.Attach("", p.address)
		_, err := e.examine(p, port)
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
	}
	return nil
}

// answersAll reports whether a server is one device that ignores the unit number.
func answersAll(master field.Master, p place) bool {
	const reserved = 251 // no device behind a gateway has it
	p.address = reserved
	port, _ := master.Attach("", p.address)
	return isAnswer(knock(p, port))
}

// probeNetwork does not wait for one node before it asks the next, since each has its own channel.
func (e *explorer) probeNetwork(ctx context.Context, bus project.Bus, places []place) error {
	master := e.Site.Master(&bus)
	ports, answers := make([]model.Port, len(places)), make([]error, len(places))
	for i, p := range places {
		ports[i], _ = master.Attach("", p.address)
	}
	if err := master.Open(); err != nil {
		return err
	}
	defer master.Close()
	var knocks sync.WaitGroup
	asked := 0
	for ; asked < len(places) && ctx.Err() == nil; asked++ {
		i := asked
		e.progress(places, i)
		knocks.Go(func() {
			defer wire.Catch(func(bug wire.Bug) { answers[i] = wire.LinkError{Err: bug} })
			answers[i] = knock(places[i], ports[i])
		})
		time.Sleep(nodeInterval)
	}
	knocks.Wait()
	for i, err := range answers[:asked] {
		if isAnswer(err) {
			_, err = e.examine(places[i], ports[i])
		}
		if isDeaf := errors.Is(err, can.ErrFull) || errors.Is(err, can.ErrBusOff); isDeaf && len(e.Bitrates) > 1 {
			break // not at this bit rate
		} else if isLinkError(err) {
			return err
		}
	}
	return context.Cause(ctx)
}
