package controller_test

import (
	"errors"
	"testing"
	"time"

	"takt/runtime/controller"
	"takt/scan"
)

func TestTheScanRefusesAChangeThatHasWaitedPastItsDeadline(t *testing.T) {
	onSite(t, func(s *site) {
		s.Must(s.Stop("anna"))
		soon := func() controller.Timely { return s.Before(time.Now().Add(time.Millisecond)) } // which is before the next cycle
		for i, err := range []error{soon().Start("anna"), soon().Reset("", "anna"), soon().Set(s.T.Context(), "mem.starts", scan.Number(77), "anna")} {
			if !errors.Is(err, controller.ErrLate) {
				s.T.Error(i, err)
			}
		}
		if s.Status().Mode != "stop" || s.Number("mem.starts") == 77 {
			s.T.Error("a late change was made")
		}
		s.Must(s.Before(time.Now().Add(time.Second)).Start("anna"))
	})
}
