// Package wire holds what all buses have in common: the kinds of failure, counters, and the trace.
package wire

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// The failures of one exchange, after which the next may well succeed.
var (
	ErrTimeout = errors.New("no reply")
	ErrCorrupt = errors.New("garbled reply; check the baud rate, the format and the wiring")
)

// A LinkError means that the port or the connection has failed, and must be opened again.
type LinkError struct{ Err error }

func (e LinkError) Error() string { return e.Err.Error() }
func (e LinkError) Unwrap() error { return e.Err }

// An Unavailable is a device's own word that it serves nothing for now. It goes offline at once.
type Unavailable string

func (u Unavailable) Error() string { return string(u) }

// A Refusal is a device's own answer that it will not do what was asked. It shows that the device
// is there.
type Refusal struct {
	Code      uint32 // the protocol's number for it, or 0
	Reason    string
	Temporary bool // asking again later may succeed
	Busy      bool // it has done nothing, and asks for the request again; only then is a command repeated
}

func (r Refusal) Error() string { return r.Reason }

// Refusef returns a lasting Refusal without a code.
func Refusef(format string, args ...any) error { return Refusal{Reason: fmt.Sprintf(format, args...)} }

// IsBusy reports whether a device has refused only for the moment, and has done nothing.
func IsBusy(err error) bool {
	refusal, refused := errors.AsType[Refusal](err)
	return refused && refusal.Busy
}

// A Bug is a panic that was caught.
type Bug struct {
	Value any
	Stack []byte
}

func (b Bug) Error() string { return fmt.Sprint("the driver failed: ", b.Value) }

// Catch is to be deferred. It hands a panic over as a Bug, so that the controller lives on.
func Catch(handle func(Bug)) {
	if value := recover(); value != nil {
		handle(Bug{value, debug.Stack()})
	}
}
