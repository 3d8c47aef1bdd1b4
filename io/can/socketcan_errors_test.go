package can

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAFailedSetupNamesItsCause(t *testing.T) {
	for cause, want := range map[error]string{
		unix.EPERM: "CAP_NET_ADMIN", unix.EDOM: "refuses the bit rate", unix.EOPNOTSUPP: "cannot set a bit rate",
		unix.EPIPE: "broken pipe", errors.New("not a CAN interface"): "not a CAN interface",
	} {
		fail := func(string, int) error { return fmt.Errorf("netlink: %w", cause) }
		if _, err := configure("absent0", false, 500000, fail); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "absent0 is down") {
			t.Errorf("%v gives: %v", cause, err)
		}
	}
	if err := explainDial("can0", fmt.Errorf("socket: %w", unix.EAFNOSUPPORT)); !strings.Contains(err.Error(), "modprobe can_raw") {
		t.Error(err)
	}
}
