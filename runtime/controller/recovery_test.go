package controller

import (
	"errors"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"go.uber.org/zap"

	"takt/runtime/journal"
	"takt/runtime/project"
	"takt/scan"
)

func TestACoreThatKeepsFailingIsStoppedAndThenGivenUp(t *testing.T) {
	build, err := project.Load(fstest.MapFS{"takt.yaml": {Data: []byte("cycle: 10ms")}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		resume StartMode
		apart  time.Duration
		want   string // r for run, s for stop, and x for the end
	}{{"", time.Second, "sssssx"}, {StartInRun, time.Second, "rrsssx"}, {StartAsLast, 40 * time.Second, "rrrrrr"}, {StartInStop, time.Hour, "ssssss"}} {
		synctest.Test(t, func(t *testing.T) {
			shell, got := &Controller{opts: Options{Resume: c.resume, Journal: journal.New(zap.NewNop())}}, ""
			defer shell.opts.Journal.Close()
			shell.build.Store(build)
			for range 6 {
				time.Sleep(c.apart)
				if _, goOn := shell.crashes.note(time.Now()); !goOn {
					got += "x"
				} else if first := shell.recover(errors.New("killed"), nil); len(first) > 0 && first[0].Action == scan.Stop {
					got += "s"
				} else {
					got += "r"
				}
			}
			if got != c.want || len(shell.Journal().Alarms()) != 1 {
				t.Errorf("%+v: got %s, and the alarms %v", c, got, shell.Journal().Alarms())
			}
		})
	}
}

func TestReadersShareACallButNeverOneFromBeforeTheirWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var f fetcher
		calls := 0
		call := func() { calls++; time.Sleep(time.Millisecond) }
		for range 50 {
			go f.refresh(call)
		}
		synctest.Wait()
		f.outdate()
		began := time.Now()
		if f.refresh(call); calls != 2 || time.Since(began) != 2*time.Millisecond {
			t.Errorf("%d calls in %v", calls, time.Since(began))
		}
	})
}
