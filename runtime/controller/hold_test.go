package controller_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"takt/runtime/controller"
	"takt/scan"
)

// withHold lets a hold button drive the pump. The site's cycle is the longest that a hold allows.
func withHold(t *testing.T, operate func(s *site)) {
	onSite(t, func(s *site) {
		s.files["panel.yaml"] = "pages: [{tiles: [{hold: inch}]}]"
		s.edit("takt.yaml", "memory: {", "signals: {inch: mem.jog}\nmemory: {jog: {type: bool}, ", "main.lua", "\nend", "\n  rio.pump = mem.jog\nend")
		s.reload("panel.yaml reloaded")
		operate(s)
	})
}

// hold presses the button, and renews once.
func (s *site) hold(who string) (id string) {
	s.T.Helper()
	id, err := s.Press(s.T.Context(), "inch", who)
	s.Must(err)
	s.Must(s.Renew(s.T.Context(), "mem.jog", id, who))
	s.isHeld(true)
	return id
}

func (s *site) isHeld(want bool) {
	s.T.Helper()
	if s.Get("mem.jog").Value.Bool() != want {
		s.T.Errorf("mem.jog is not %v", want)
	}
}

func (s *site) hasEnded(id string) {
	s.T.Helper()
	if err := s.Renew(s.T.Context(), "inch", id, "anna"); err == nil {
		s.T.Error("a renewal was taken")
	}
	s.isHeld(false)
}

// jogged wants all events of the tag, each as its value and who caused it.
func (s *site) jogged(want ...string) {
	s.T.Helper()
	time.Sleep(time.Second)
	var got []string
	for _, e := range s.Journal().Events(0, 1000) {
		if e.Source == "mem.jog" {
			got = append(got, strings.Fields(e.Message)[2]+" "+e.Who)
		}
	}
	if strings.Join(got, "\n") != strings.Join(want, "\n") {
		s.T.Errorf("the events are %q, not %q", got, want)
	}
}

func TestAHoldLastsWhileItIsRenewed(t *testing.T) {
	withHold(t, func(s *site) {
		id := s.hold("anna")
		for range 30 {
			time.Sleep(controller.RenewHold)
			s.Must(s.Renew(s.T.Context(), "inch", id, "anna"))
		}
		s.Await("rio.pump", "true")
		s.Must(s.Release(id))
		s.hasEnded(id)
		s.Must(s.Release(id))
		s.jogged("true anna", "false anna")
	})
}

func TestTheScanEndsAHoldWithinHalfASecondForGood(t *testing.T) {
	withHold(t, func(s *site) {
		id := s.hold("anna")
		time.Sleep(350 * time.Millisecond)
		s.isHeld(true)
		time.Sleep(60 * time.Millisecond) // the renewal has waited for its cycle, up to 100 ms
		s.isHeld(false)
		s.hasEnded(id)
		s.Must(s.Release(s.hold("anna")))
		s.jogged("true anna", "false anna; the hold was ended by the scan, since it was not renewed", "true anna", "false anna")
	})
}

func TestAPressAloneMovesNothing(t *testing.T) {
	withHold(t, func(s *site) {
		id, err := s.Press(s.T.Context(), "inch", "anna")
		s.Must(err)
		time.Sleep(350 * time.Millisecond) // so the renewal meets the very cycle that ends the lease
		s.hasEnded(id)
		if _, err := s.Press(s.T.Context(), "mem.starts", "anna"); !errors.Is(err, controller.ErrNoHold) {
			s.T.Error(err)
		}
		s.jogged()
	})
}

func TestAButtonBelongsToOneOperatorAtATime(t *testing.T) {
	withHold(t, func(s *site) {
		first := s.hold("anna")
		refused, err := s.Press(s.T.Context(), "inch", "ben")
		if err == nil || !strings.Contains(err.Error(), "held by anna") {
			s.T.Error(err)
		}
		s.Must(s.Release(refused))
		s.isHeld(true)
		second := s.hold("anna")
		s.Must(s.Release(first)) // which comes late
		s.isHeld(true)
		s.Must(s.Release(second))
		s.Must(s.Release(s.hold("ben")))
		s.jogged("true anna", "false anna", "true anna", "false anna", "true ben", "false ben")
	})
}

func TestAStopEndsAHold(t *testing.T) {
	withHold(t, func(s *site) {
		id := s.hold("anna")
		s.Must(s.Stop("ben"))
		s.isHeld(false)
		if _, err := s.Press(s.T.Context(), "inch", "anna"); err == nil {
			s.T.Error("a press was taken in stop")
		}
		s.Must(s.Start("ben"))
		s.hasEnded(id)
		s.jogged("true anna", "false anna; the hold was ended by the stop")
	})
}

func TestAReloadEndsOnlyAHoldThatItRemoves(t *testing.T) {
	withHold(t, func(s *site) {
		id := s.hold("anna")
		s.edit("panel.yaml", "inch", "inch, label: Jog")
		if result, err := s.Reload("ben"); err != nil || result.String() != "panel.yaml reloaded" {
			s.T.Error(result, err)
		}
		s.Must(s.Renew(s.T.Context(), "inch", id, "anna"))
		s.edit("panel.yaml", "hold", "lamp", "takt.yaml", "jog: {", "jog: {retain: true, ")
		_, err := s.Reload("ben")
		s.Must(err)
		s.hasEnded(id)
		s.jogged("true anna", "false anna; the hold was ended by a reload")
	})
}

func TestOnlyWhoPressedCanRenew(t *testing.T) {
	withHold(t, func(s *site) {
		id, err := s.Press(s.T.Context(), "inch", "anna")
		s.Must(err)
		if err := s.Renew(s.T.Context(), "inch", id, "ben"); err == nil {
			s.T.Error("ben has renewed anna's press")
		}
		s.jogged()
	})
}

func TestNoOtherWriterMakesAHoldsTagTrue(t *testing.T) {
	withHold(t, func(s *site) {
		on := scan.BoolValue(true)
		_, asGroup := s.LoadGroup(s.T.Context(), "mem", controller.GroupFile{Text: "jog: true", Partial: true}, "ben")
		for i, err := range []error{s.Set(s.T.Context(), "inch", on, "ben"), s.Write([]controller.Change{{Tag: "mem.jog", Value: on}}, "modbus"), asGroup} {
			if err == nil || !strings.Contains(err.Error(), "only while its button") {
				s.T.Error(i, err)
			}
		}
		s.Must(s.Set(s.T.Context(), "inch", scan.BoolValue(false), "ben"))
		s.jogged("false ben")
	})
}

func TestATagTurnsFalseWhenItGetsAHoldButton(t *testing.T) {
	withHold(t, func(s *site) {
		s.edit("panel.yaml", "hold", "button")
		s.reload("panel.yaml reloaded")
		s.Must(s.Set(s.T.Context(), "inch", scan.BoolValue(true), "anna"))
		s.edit("panel.yaml", "button", "hold")
		_, err := s.Reload("ben")
		s.Must(err)
		s.jogged("true anna", "false ben; a reload gave it a hold button")
		s.Await("rio.pump", "false")
	})
}
