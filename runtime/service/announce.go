package service

import (
	"context"
	"errors"
	"sync"
	"time"

	"takt/runtime/datadir"
)

// announce stores the address and the tokens, by which commands find the controller. On a full disk it goes on trying.
func announce(opts Options, at datadir.Address) (tokens datadir.Tokens, stop func()) {
	try := func() (datadir.Tokens, error) {
		tokens, err := opts.DataDir.Tokens(false)
		err = errors.Join(err, opts.DataDir.Announce(at))
		opts.Journal.Trouble("controller", "its address and tokens cannot be stored, so only the printed link reaches it", err)
		return tokens, err
	}
	tokens, err := try()
	ctx, cancel := context.WithCancel(context.Background())
	var trying sync.WaitGroup
	trying.Go(func() {
		for err != nil && ctx.Err() == nil {
			select {
			case <-time.After(2 * time.Second):
				_, err = try()
			case <-ctx.Done():
			}
		}
	})
	return tokens, func() { cancel(); trying.Wait() }
}
