package datadir

import (
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sys/unix"
)

func TestANewControllerWaitsForAnOrphanedCoreButNotForALiveShell(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		project := t.TempDir()
		first, err := Of(project, "").Hold(project)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Dir(t.TempDir()).Hold(project); err == nil || !strings.Contains(err.Error(), "already running") {
			t.Errorf("beside a live shell: %v", err)
		}
		for _, f := range first.Files {
			inherited, _ := unix.Dup(int(f.Fd()))
			time.AfterFunc(7*time.Second, func() { _ = os.NewFile(uintptr(inherited), "core").Close() })
		}
		first.close()
		began := time.Now()
		second, err := Of(project, "").Hold(project)
		if err != nil || time.Since(began) < 7*time.Second {
			t.Fatalf("after %v: %v", time.Since(began), err)
		}
		second.Release()
	})
}
