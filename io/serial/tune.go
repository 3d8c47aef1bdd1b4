package serial

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// An ioctl reads or writes one of the kernel's structs for a port.
type ioctl func(request uintptr, arg unsafe.Pointer) error

func ioctlOn(fd int) ioctl {
	return func(request uintptr, arg unsafe.Pointer) error {
		if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(arg)); errno != 0 {
			return errno
		}
		return nil
	}
}

// rs485Config is the kernel's struct serial_rs485.
type rs485Config struct {
	flags uint32
	_     [7]uint32 // delays and padding
}

// Its flags.
const (
	rs485Enabled      = 1 << 0
	rs485RTSOnSend    = 1 << 1
	rs485RTSAfterSend = 1 << 2
	rs485HearsItself  = 1 << 4
	rs485OtherModes   = 0b1111 << 6 // addresses in a ninth bit, and RS-422
)

// enableRS485 keeps what the board has set, such as its termination and its delays.
func enableRS485(call ioctl, s Settings) error {
	var config rs485Config
	if err := call(unix.TIOCGRS485, unsafe.Pointer(&config)); err != nil {
		return err
	}
	config.flags &^= rs485RTSOnSend | rs485RTSAfterSend | rs485OtherModes
	if !s.Echo {
		config.flags &^= rs485HearsItself
	}
	if s.RS485 == RTSLow {
		config.flags |= rs485Enabled | rs485RTSAfterSend
	} else {
		config.flags |= rs485Enabled | rs485RTSOnSend
	}
	return call(unix.TIOCSRS485, unsafe.Pointer(&config))
}

// serialInfo has room for the kernel's struct serial_struct, whose size depends on the processor.
type serialInfo struct {
	_     [4]uint32
	flags uint32
	_     [27]uint32
}

const asyncLowLatency = 1 << 13

// askForLowLatency has a USB adapter pass bytes on after 1 ms, and not after 16. Many drivers lack
// the setting, and the line works without it.
func askForLowLatency(call ioctl) {
	var info serialInfo
	if call(unix.TIOCGSERIAL, unsafe.Pointer(&info)) == nil && info.flags&asyncLowLatency == 0 {
		info.flags |= asyncLowLatency
		_ = call(unix.TIOCSSERIAL, unsafe.Pointer(&info))
	}
}
