package canopen

import (
	"cmp"
	"fmt"
	"time"

	"takt/io/can"
	"takt/io/wire"
)

// A State is where a node stands, as its heartbeat says.
type State byte

// The states.
const (
	BootUp         State = 0x00 // 703#00, once after each start
	Stopped        State = 0x04 // 703#04; it answers no SDO
	Operational    State = 0x05 // 703#05; PDOs flow
	PreOperational State = 0x7F // 703#7F; SDO only

	guardToggle = 0x80 // alternates in the replies to node guarding
)

func (s State) String() string {
	name, known := map[State]string{BootUp: "boot-up", Stopped: "stopped", Operational: "operational", PreOperational: "pre-operational"}[s]
	if !known {
		return fmt.Sprintf("state %02Xh", byte(s))
	}
	return name
}

// A Command changes a node's state: 000#, the command, and the node's number or 0 for all.
type Command byte

// The commands.
const (
	Start               Command = 0x01
	Stop                Command = 0x02
	EnterPreOperational Command = 0x80
	ResetNode           Command = 0x81
	ResetCommunication  Command = 0x82
)

// Command sends a command. It is not confirmed.
func (n *Node) Command(c Command) error { return n.send(can.New(idNMT, byte(c), byte(n.id))) }

func milliseconds(d time.Duration) uint64 { return uint64(min(max(d.Milliseconds(), 1), 0xFFFF)) }

// start makes the node operational, and waits until it says so. It calls then right after the command.
func (n *Node) start(then func() error) error {
	select {
	case <-n.states:
	default:
	}
	err := n.Command(Start)
	if err == nil {
		n.setStarted(true)
		err = cmp.Or(then(), n.awaitOperational())
	}
	n.setStarted(err == nil && n.takesPDOs())
	return err
}

func (n *Node) setStarted(started bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.started = started
}

func (n *Node) awaitOperational() error {
	var err error
	for state, deadline := BootUp, time.After(n.reportTime()); n.period > 0 && state != Operational; {
		select {
		case state = <-n.states:
			err = wire.Unavailable(fmt.Sprintf("it answers, but refuses to start and stays %v; look for an error at the device", state))
		case <-deadline:
			return cmp.Or[error](err, wire.Unavailable(n.whySilent("it does not report its state, though it accepted the request to")))
		}
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.running = true
	return nil
}

// resumeAfter is how long a node stays pre-operational after a write, so that more can join it.
const resumeAfter = 30 * time.Millisecond

// whilePreOperational does a write that the node takes in that state only.
func (n *Node) whilePreOperational(write func() error) error {
	n.pausing.Lock()
	n.mu.Lock()
	first := n.running && !n.paused
	n.paused, n.resumeAt = n.running, time.Time{}
	n.mu.Unlock()
	n.pausing.Unlock()
	defer func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.resumeAt = time.Now().Add(resumeAfter)
	}()
	if first {
		if err := n.Command(EnterPreOperational); err != nil {
			return err
		}
	}
	return write()
}

// resume holds pausing while it sends, so that the next pause cannot overtake its command.
func (n *Node) resume(now time.Time) {
	n.pausing.Lock()
	defer n.pausing.Unlock()
	n.mu.Lock()
	due := n.paused && !n.resumeAt.IsZero() && now.After(n.resumeAt)
	if due {
		n.paused, n.resumedAt = false, now
	}
	n.mu.Unlock()
	if due {
		_ = n.Command(Start) // if it is lost, the node's next word on its state shows that
	}
}

func (n *Node) takesPDOs() bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.started && !n.paused
}
