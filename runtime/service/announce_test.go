package service

import (
	"os"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"

	"takt/runtime/controller"
	"takt/runtime/datadir"
	"takt/runtime/journal"
)

func TestTheAddressIsStoredOnceThatIsPossible(t *testing.T) {
	dir := datadir.Dir(t.TempDir())
	if err := os.MkdirAll(dir.Path("url/in the way"), 0o700); err != nil {
		t.Fatal(err)
	}
	j := journal.New(zap.NewNop())
	synctest.Test(t, func(t *testing.T) {
		tokens, stop := announce(Options{DataDir: dir, Options: controller.Options{Journal: j}}, datadir.Address{URL: "http://127.0.0.1:1"})
		defer stop()
		time.Sleep(time.Minute + time.Second)
		if _, err := dir.Find(); err == nil {
			t.Fatal("nothing was in the way")
		}
		_ = os.RemoveAll(dir.Path("url")) // the next check sees a failure
		time.Sleep(2 * time.Second)
		if at, err := dir.Find(); err != nil || at.URL != "http://127.0.0.1:1" || at.Token != tokens.Engineer {
			t.Errorf("found %v, %v", at, err)
		}
	})
}
