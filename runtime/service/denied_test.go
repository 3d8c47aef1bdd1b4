package service

import (
	"net"
	"os"
	"strings"
	"syscall"
	"testing"
)

func TestALowPortNamesTheRightThatItNeeds(t *testing.T) {
	for errno, want := range map[syscall.Errno]bool{syscall.EACCES: true, syscall.EADDRINUSE: false} {
		failure := &net.OpError{Op: "listen", Net: "tcp", Err: os.NewSyscallError("bind", errno)}
		for _, err := range []error{explainListen(":443", failure), explainModbus(":502", failure)} {
			if strings.Contains(err.Error(), "CAP_NET_BIND_SERVICE") != want {
				t.Errorf("%v gives: %v", errno, err)
			}
		}
	}
}
