package link

import (
	"errors"

	"takt/internal/diag"
	"takt/io/wire"
)

// ErrEnded is the answer to a request that came too late.
var ErrEnded = errors.New("the controller is shutting down")

// ErrLate is the answer to a request whose deadline has passed.
var ErrLate = errors.New("this was not done, because it reached the controller too late; try again if you still want it")

// An Error keeps of an error what the other end tells apart.
type Error struct {
	Text     string
	Problems diag.List
	Causes   []int // of the known ones
}

var knownCauses = []error{ErrEnded, wire.ErrTimeout, wire.ErrCorrupt, ErrLate}

// refused stands for any wire.Refusal.
const refused = -1

// Pack returns nil for nil.
func Pack(err error) *Error {
	if err == nil {
		return nil
	}
	e := &Error{Text: err.Error()}
	e.Problems, _ = errors.AsType[diag.List](err)
	for i, cause := range knownCauses {
		if errors.Is(err, cause) {
			e.Causes = append(e.Causes, i)
		}
	}
	if errors.As(err, new(wire.Refusal)) {
		e.Causes = append(e.Causes, refused)
	}
	return e
}

// Unpack is the reverse of Pack.
func (e *Error) Unpack() error {
	switch {
	case e == nil:
		return nil
	case e.Problems != nil:
		return e.Problems
	}
	return e
}

func (e *Error) Error() string { return e.Text }

// Unwrap is for errors.Is and errors.As.
func (e *Error) Unwrap() (causes []error) {
	for _, i := range e.Causes {
		if i == refused {
			causes = append(causes, wire.Refusef("%s", e.Text))
		} else {
			causes = append(causes, knownCauses[i])
		}
	}
	return causes
}
