package can

import (
	"sync"
	"testing"

	"golang.org/x/sys/unix"

	"takt/internal/kernel"
)

// A parrot repeats each frame more often than one message can hold.
type parrot struct{ outgoing []Frame }

const repeats = framesPerMessage + 3

func (p *parrot) HearFrame(f Frame) {
	for range repeats {
		p.outgoing = append(p.outgoing, f)
	}
}

func (p *parrot) Outgoing() (frames []Frame) {
	frames, p.outgoing = p.outgoing, nil
	return frames
}

func TestARemotePortIsOnTheVirtualBus(t *testing.T) {
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET, 0)
	var ends [2]*kernel.Stream
	for i := 0; i < len(ends) && err == nil; i++ {
		ends[i], err = kernel.NewStream(pair[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	var served sync.WaitGroup
	bus, port := NewVirtual(0, new(sync.Mutex), new(parrot)), OpenRemote(ends[0], 0)
	served.Go(func() { ServeRemote(ends[1], bus.Open()) })
	for _, sent := range []Frame{New(0x80), New(0x603, 1, 2, 3, 4, 5, 6, 7, 8), {ID: 0x703, Length: 1, IsRemote: true}, {ID: 1 << 28, IsExtended: true}} {
		if err := port.Send(sent); err != nil {
			t.Fatal(err)
		}
		for i := range repeats {
			if got, err := port.Receive(); got != sent || err != nil {
				t.Fatalf("repeat %d of %v is %v, %v", i, sent, got, err)
			}
		}
	}
	_ = port.Close()
	if served.Wait(); len(bus.ports) != 0 {
		t.Error("the port is still on the bus")
	}
}
