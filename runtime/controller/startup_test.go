package controller_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/runtime/journal"
)

func TestAReloadThatComesBeforeTheCoreWaitsForIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		opts := controller.Options{Dir: t.TempDir(), Journal: journal.New(zap.NewNop()), Clock: &stallingClock{origin: time.Now()}}
		defer opts.Journal.Close()
		controllertest.Files{"takt.yaml": "cycle: 10ms"}.Write(t, opts.Dir)
		c, err := controller.New(opts)
		if err != nil {
			t.Fatal(err)
		}
		controllertest.Files{"takt.yaml": "cycle: 10ms\nmemory: {n: {type: int, initial: 7}}"}.Write(t, opts.Dir)
		ctx, stop := context.WithCancel(t.Context())
		go func() {
			defer stop()
			_, err := c.Reload("test")
			if values, _ := c.Values(ctx, []string{"mem.n"}); err != nil || values["mem.n"].Value.Float() != 7 {
				t.Errorf("%v, %v", values, err)
			}
		}()
		synctest.Wait()
		if err := c.Run(ctx); err != nil {
			t.Error(err)
		}
	})
}
