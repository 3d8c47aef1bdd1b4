// Package scada serves the tags that a project maps, as a Modbus TCP device.
package scada

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"

	"takt/io/modbus"
	"takt/io/wire"
	"takt/runtime/controller"
	"takt/runtime/journal"
	"takt/runtime/project"
	"takt/scan"
)

const source = "modbus"

type server struct {
	*controller.Controller
	refusals journal.Refusals
}

// Serve answers every unit number at the listener, until stop. The map follows reloads.
func Serve(c *controller.Controller, listener net.Listener) (stop func()) {
	s := &server{Controller: c, refusals: journal.Refusals{Journal: c.Journal(), Source: source}}
	s.announce(listener.Addr().(*net.TCPAddr))
	return modbus.Server{
		Units:    func(client netip.Addr, _ byte) modbus.Slave { return session{s, client} },
		Admit:    s.admit,
		Refused:  func(client netip.Addr, why error) { s.refusals.Tell(who(client), why) },
		Panicked: func(bug wire.Bug) { c.Journal().Panicked(source, bug) },
	}.Serve(listener)
}

func (s *server) announce(at *net.TCPAddr) {
	e, config := scan.Event{Kind: scan.Info, Source: source, Message: "serving at " + at.String()}, s.Build().Serve.Modbus
	if config.Allow == nil && !at.IP.IsLoopback() && slices.ContainsFunc(config.Map, func(m project.Mapping) bool { return m.Write }) {
		e.Kind, e.Message = scan.Warning, e.Message+", where anyone on the network can write; list the clients under allow"
	}
	s.Journal().Event(e)
}

func (s *server) admit(client netip.Addr) bool {
	allowed := s.Build().Serve.Modbus.Allows(client)
	if !allowed {
		s.refusals.Tell(who(client), errors.New("the client is not listed under allow"))
	}
	return allowed
}

func who(client netip.Addr) string { return "Modbus client at " + client.String() }

// A session is one client's view of the server.
type session struct {
	*server
	client netip.Addr
}

// Handle implements modbus.Slave.
func (s session) Handle(r *modbus.Request) error {
	build, span := s.Build(), modbus.Span{Table: r.Table, Start: int(r.Address), Count: len(r.Values)}
	mapped, err := cover(build.Serve.Modbus.Map, span, build.Serve.Modbus.ZeroGaps && !r.IsWrite())
	switch pulse := s.Pulse(); {
	case err != nil:
		return s.refuse(modbus.IllegalAddress, err)
	case pulse.Silence > pulse.Patience:
		return s.refuse(modbus.Failure, errors.New("the scan stands still"))
	case r.IsWrite():
		return s.write(mapped, span, r.Values)
	}
	return s.read(build.Layout, mapped, span, r.Values)
}

func (s session) refuse(answer modbus.Exception, why error) error {
	s.refusals.Tell(who(s.client), why)
	return answer
}

// cover returns the mappings that a span touches. Unless gaps are allowed, they must leave none in it.
func cover(all []project.Mapping, span modbus.Span, allowGaps bool) ([]project.Mapping, error) {
	first, _ := slices.BinarySearchFunc(all, span, func(m project.Mapping, span modbus.Span) int {
		if m.Table < span.Table || m.Table == span.Table && m.End() <= span.Start {
			return -1
		}
		return 1
	})
	last, reached := first, span.Start
	for ; last < len(all) && all[last].Table == span.Table && all[last].Start < span.End() && (allowGaps || all[last].Start <= reached); last++ {
		reached = all[last].End()
	}
	if reached < span.End() && !allowGaps {
		return nil, fmt.Errorf("%v %d is not in the map", span.Table, reached)
	}
	return all[first:last], nil
}

func (s session) read(layout *scan.Layout, mapped []project.Mapping, span modbus.Span, into []uint16) error {
	samples := make([]scan.Sample, len(mapped))
	s.Look(func(v *scan.View) {
		for i := range mapped {
			id, _ := layout.Find(mapped[i].Tag.Name)
			samples[i] = v.Sample(id)
		}
	})
	start, end := span.Start, span.End()
	if len(mapped) > 0 { // the span may hold only a part of the first value, or of the last
		start, end = min(start, mapped[0].Start), max(end, mapped[len(mapped)-1].End())
	}
	words := make([]uint16, end-start)
	for i, sample := range samples {
		m := &mapped[i]
		switch {
		case m.Tag.Kind == scan.CommandTag: // reads as 0
		case sample.Quality != scan.Good && (!m.Hold || !sample.Value.IsSet()):
			return modbus.Failure // the device's loss is in the log already
		default:
			if err := m.Encode(outward(m, sample.Value), words[m.Start-start:][:m.Count]); err != nil {
				return s.refuse(modbus.Failure, fmt.Errorf("%s does not fit %s; give it a wider type", m.Tag.Label(), m.Origin()))
			}
		}
	}
	copy(into, words[span.Start-start:])
	return nil
}

func (s session) write(mapped []project.Mapping, span modbus.Span, words []uint16) error {
	var changes []controller.Change
	for i := range mapped {
		m := &mapped[i]
		if !m.Write {
			return s.refuse(modbus.IllegalAddress, fmt.Errorf("%s at %s lacks write: true", m.Tag.Label(), m.Origin()))
		} else if m.Start < span.Start || m.End() > span.End() {
			return s.refuse(modbus.IllegalAddress, fmt.Errorf("%s takes %d registers from %s, which must be written together", m.Tag.Label(), m.Count, m.Origin()))
		}
		raw := m.Decode(words[m.Start-span.Start:][:m.Count])
		if m.Tag.Type == scan.Void && !raw.Bool() { // the button was let go
			continue
		}
		v := inward(m, raw)
		if err := m.Tag.CheckValue(v); err != nil {
			return s.refuse(modbus.IllegalValue, err)
		}
		changes = append(changes, controller.Change{Tag: m.Tag.Name, Value: v})
	}
	if err := s.Write(changes, who(s.client)); err != nil {
		return s.refuse(modbus.Failure, err)
	}
	return nil
}

// outward gives an enum in a number as its place among the choices.
func outward(m *project.Mapping, v scan.Value) scan.Value {
	if m.Tag.Type == scan.Enum && m.Type != scan.Text {
		return scan.Number(float64(slices.Index(m.Tag.Choices, v.Text())))
	}
	return v
}

// inward is the reverse. What it cannot convert stays as it is, for the tag to refuse.
func inward(m *project.Mapping, v scan.Value) scan.Value {
	switch n := v.Float(); {
	case m.Tag.Type == scan.Void:
		return scan.Value{}
	case v.Form() != scan.Real:
	case m.Tag.Type == scan.Bool && (n == 0 || n == 1):
		return scan.BoolValue(n == 1)
	case m.Tag.Type == scan.Enum && n >= 0 && n < float64(len(m.Tag.Choices)) && n == float64(int(n)):
		return scan.TextValue(m.Tag.Choices[int(n)])
	}
	return v
}
