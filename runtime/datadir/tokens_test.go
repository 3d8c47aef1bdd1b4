package datadir

import (
	"os"
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAReplacedTokenEndsWhoeverReplacesIt(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("it takes root to act as two users")
	}
	const service = 65534
	asService := func(do func()) {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		_ = unix.Setfsuid(service) // for this thread alone
		defer func() { _ = unix.Setfsuid(0) }()
		do()
	}
	t.Chdir(t.TempDir())
	d := Dir(".")
	if err := os.Chown(".", service, service); err != nil {
		t.Fatal(err)
	}
	var inForce func() Tokens
	asService(func() { first, _ := d.Tokens(false); inForce = d.Follow(first) })

	next, err := d.Tokens(true)
	asService(func() {
		if inForce() != next || err != nil {
			t.Errorf("the service does not have root's new tokens: %v", err)
		}
	})
	if err := os.Chown(engineerFile, 0, 0); err != nil {
		t.Fatal(err)
	}
	asService(func() {
		if now := inForce(); now.Engineer == next.Engineer || now.Engineer == "" || now.Viewer != next.Viewer {
			t.Errorf("with a file that the service cannot read, %v became %v", next, now)
		}
	})
}
