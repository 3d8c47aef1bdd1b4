package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"takt/internal/diag"
	"takt/io/wire"
)

func connect(t *testing.T, handle Handler, test func(caller, callee *Peer)) {
	synctest.Test(t, func(*testing.T) {
		a, b := net.Pipe()
		caller, callee := NewPeer(a, nil), NewPeer(b, handle)
		defer caller.Close()
		test(caller, callee)
	})
}

func TestASlowCallHoldsUpNoOther(t *testing.T) {
	sleep := func(_ context.Context, seconds any, _ *Call) (any, error) {
		time.Sleep(time.Duration(seconds.(int)) * time.Second)
		return fmt.Sprint("slept ", seconds), nil
	}
	connect(t, sleep, func(caller, _ *Peer) {
		answers := make(chan string, 2)
		for _, seconds := range []int{5, 1} {
			go func() {
				answer, _ := Ask[string](context.Background(), caller, seconds)
				answers <- answer
			}()
			synctest.Wait()
		}
		if got := <-answers + ", " + <-answers; got != "slept 1, slept 5" {
			t.Error(got)
		}
	})
}

func TestACallEndsForBothWhenEitherGivesUpOrGoes(t *testing.T) {
	ended := 0
	wait := func(ctx context.Context, _ any, _ *Call) (any, error) {
		<-ctx.Done()
		ended++
		return nil, nil
	}
	connect(t, wait, func(caller, callee *Peer) {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		err := caller.Tell(ctx, 0)
		if synctest.Wait(); !errors.Is(err, context.DeadlineExceeded) || ended != 1 {
			t.Errorf("after giving up: %v, and %d ended", err, ended)
		}
		time.AfterFunc(time.Second, callee.Close)
		err = caller.Tell(context.Background(), 0)
		if synctest.Wait(); !errors.Is(err, ErrClosed) || ended != 2 || len(caller.calls)+len(callee.calls) != 0 {
			t.Errorf("after the close: %v, %d ended, and %v %v are left", err, ended, caller.calls, callee.calls)
		}
	})
}

func TestBothEndsSendInOrderUntilTheAnswer(t *testing.T) {
	double := func(ctx context.Context, count any, call *Call) (_ any, err error) {
		for i := 0; i < count.(int) && err == nil; i++ {
			v, _ := call.Receive(ctx)
			err = call.Send(2 * v.(int))
		}
		return nil, err
	}
	connect(t, double, func(caller, _ *Peer) {
		call := caller.Open(100)
		defer call.Close()
		for i := range 100 {
			_ = call.Send(i)
			if got, err := call.Receive(context.Background()); got != 2*i {
				t.Fatalf("got %v, %v for %d", got, err, i)
			}
		}
		if _, err := call.Receive(context.Background()); !errors.Is(err, io.EOF) {
			t.Error(err)
		}
	})
}

func TestAnErrorKeepsWhatCallersTellApart(t *testing.T) {
	failures := []error{fmt.Errorf("meter: %w", wire.ErrTimeout), wire.Refusef("no"), diag.List{{File: "a.lua", Line: 3, Message: "m", Reset: "a.x"}}}
	fail := func(_ context.Context, i any, _ *Call) (any, error) { return nil, failures[i.(int)] }
	connect(t, fail, func(caller, _ *Peer) {
		for i, want := range failures {
			got := caller.Tell(context.Background(), i)
			kinds := [...]bool{errors.Is(got, wire.ErrTimeout), errors.As(got, new(wire.Refusal)), diag.Problems(got)[0].Reset == "a.x"}
			if got.Error() != want.Error() || !kinds[i] || kinds[(i+1)%3] || kinds[(i+2)%3] {
				t.Errorf("got %v, %v for %v", got, kinds, want)
			}
		}
	})
}
