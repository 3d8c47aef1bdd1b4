package canopen

import (
	"errors"
	"fmt"

	"takt/io/wire"
)

// accepted turns a refusal into an answer, for what a node need not have.
func accepted(err error) (bool, error) {
	if errors.As(err, new(wire.Refusal)) {
		return false, nil
	}
	return err == nil, err
}

// offer writes an object that a node need not have, and reports whether it has taken the value.
func (n *Node) offer(a Address, t Type, bits uint64) (bool, error) {
	return n.insist(func() error { return n.Write(a, t, bits) })
}

// insist is for the requests that set a node up. A refusal shapes the whole connection, so a passing one
// must not count: it must come twice, from a node that serves other requests.
func (n *Node) insist(request func() error) (bool, error) {
	err := request()
	if !errors.As(err, new(wire.Refusal)) {
		return accepted(err)
	}
	if _, probe := n.Read(atDeviceType, Uint32); mayPass(probe) {
		return false, fmt.Errorf("it refuses every request: %s", probe.Error())
	} else if _, probe = accepted(probe); probe != nil {
		return false, probe
	}
	return accepted(request())
}

// mayPass reports whether an error is an abort, other than one which says that there is no such object.
func mayPass(err error) bool {
	refusal, refused := errors.AsType[wire.Refusal](err)
	return refused && refusal.Code != 0 && refusal.Code>>16 != uint32(AbortNoObject>>16) && refusal.Code>>16 != uint32(AbortUnsupported>>16)
}
