package driver

import (
	"errors"
	"testing"
	"time"

	"takt/scan"
)

// meanwhile goes on scanning for a second, while a tool does something.
func (r *rig) meanwhile(do func() error) error {
	done := make(chan error, 1)
	go func() { done <- do() }()
	r.wait(time.Second)
	return <-done
}

func TestSettingsAreReadAnew(t *testing.T) {
	run(t, func(r *rig) {
		var samples []scan.Sample
		r.locked(func() { r.devices[0].values[level] = 7 })
		err := r.meanwhile(func() (err error) {
			samples, err = r.hub.Settings(r.Context(), "a")
			return err
		})
		if err != nil || samples[level].Value != scan.Number(7) {
			r.Errorf("%v, %v", samples, err)
		}
		r.expectEvents()
	})
}

func TestALinkIsLentAfterItsSafeValuesAndComesBack(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.valve", 5.0)
		r.wait(time.Second)
		r.hub.Send(r.engine.Step(&scan.Input{Time: r.in.Time, Requests: []scan.Request{{Action: scan.Stop}}}).Writes)
		giveBack, err := r.hub.Lend(r.Context(), r, errors.New("lent"))
		if err != nil {
			r.Fatal(err)
		}
		r.expectWritten("valve=5 valve=0 valve=0")
		if counts := r.readsIn(time.Second, 0); counts != [len(counts)]int{} {
			r.Errorf("it went on reading: %v", counts)
		}
		if _, err := r.hub.Settings(r.Context(), "a"); !errors.Is(err, errOffline) {
			r.Errorf("its settings: %v", err)
		}
		r.expect("a.online", "false good")
		giveBack()
		r.wait(time.Second)
		r.expect("a.online", "true good")
	})
}
