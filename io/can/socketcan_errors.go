package can

import (
	"errors"
	"fmt"

	"golang.org/x/sys/unix"
)

// explainDial says why an interface that is up gives no socket.
func explainDial(name string, err error) error {
	switch {
	case errors.Is(err, unix.ENODEV):
		return fmt.Errorf("%s is not a CAN interface", name)
	case errors.Is(err, unix.EAFNOSUPPORT), errors.Is(err, unix.EPROTONOSUPPORT):
		return errors.New("the kernel gives no CAN sockets; as root, run: modprobe can_raw; a service also needs AF_CAN in RestrictAddressFamilies")
	}
	return err
}

// explainSetup says why the kernel did not take a bit rate, or did not bring the interface up.
func explainSetup(err error) string {
	errno, isSystem := errors.AsType[unix.Errno](err)
	switch {
	case !isSystem:
		return err.Error()
	case errno == unix.EPERM:
		return "that needs CAP_NET_ADMIN"
	case errno == unix.EDOM, errno == unix.ERANGE, errno == unix.EINVAL:
		return fmt.Sprintf("its driver refuses the bit rate (%v)", errno)
	case errno == unix.EOPNOTSUPP:
		return "its driver cannot set a bit rate"
	}
	return errno.Error()
}
