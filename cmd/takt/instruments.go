package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"time"

	"github.com/spf13/cobra"

	"takt/runtime/api"
	"takt/runtime/commission"
	"takt/runtime/controller"
	"takt/runtime/datadir"
	"takt/runtime/field"
	"takt/runtime/journal"
	"takt/runtime/project"
)

// tools are the instrument tools, in this process or in the controller.
type tools interface {
	Discover(ctx context.Context, bus string, s commission.Search) (commission.Survey, error)
	Backup(ctx context.Context, device string) (commission.Backup, error)
	Diff(ctx context.Context, device string, f commission.File) (commission.Comparison, error)
	Restore(ctx context.Context, device string, f commission.File) (commission.Restored, error)
	Address(ctx context.Context, device string, m commission.Move) (commission.Moved, error)
}

func (a *app) instrumentCommands() []*cobra.Command {
	return []*cobra.Command{a.discoverCommand(), a.backupCommand(), a.diffCommand(), a.restoreCommand(), a.addressCommand()}
}

func (a *app) instrument(use, short string, run func(ctx context.Context, args []string) error) *cobra.Command {
	cmd := &cobra.Command{
		Use: use, Short: short,
		RunE: func(cmd *cobra.Command, args []string) error {
			err := run(cmd.Context(), args)
			if refusal, _ := errors.AsType[api.Error](err); refusal.Status == http.StatusBadRequest || errors.As(err, new(commission.RequestError)) {
				return wrongCall{err}
			}
			return err
		},
	}
	cmd.Flags().StringVar(&a.at, "at", "", "the controller's URL, with its token in TAKT_TOKEN")
	return cmd
}

// findTools returns the running controller's tools, or else the project's own, and the buses that they reach.
func (a *app) findTools(ctx context.Context) (_ tools, buses map[string]string, err error) {
	var status controller.Status
	buses = map[string]string{}
	client, err := a.client()
	if err == nil {
		err = client.Do(ctx, http.MethodGet, "/status", nil, &status)
	}
	if a.at != "" || !errors.Is(err, datadir.ErrNotRunning) && !errors.Is(err, api.ErrUnreachable) {
		for name, bus := range status.Buses {
			buses[name] = bus.Target
		}
		return api.Tools{Client: client, Report: progressPrinter()}, buses, err
	}
	p, err := project.Read(os.DirFS(a.dir))
	if err != nil {
		return nil, nil, err
	}
	for _, bus := range p.Buses {
		buses[bus.Name] = bus.Target
	}
	return &commission.Tools{Project: p, Site: field.Site{Dir: a.dir}, Report: progressPrinter()}, buses, nil
}

// changeInstrument runs a tool that writes. With no controller, it makes sure that none runs unseen, or starts meanwhile.
func (a *app) changeInstrument(ctx context.Context, use func(tools) error) error {
	t, _, err := a.findTools(ctx)
	if err != nil {
		return err
	}
	if _, isRemote := t.(api.Tools); !isRemote {
		release, err := a.dataDir().Claim(a.dir)
		if err != nil {
			return err
		}
		defer release()
	}
	return use(t)
}

// progressPrinter prints each new step and each find, and a long step again now and then.
func progressPrinter() func(commission.Progress) {
	const reminder = 5 * time.Second
	doing, printed, found := "", time.Time{}, 0
	return func(p commission.Progress) {
		for ; p.Survey != nil && found < len(p.Survey.Found); found++ {
			f := p.Survey.Found[found]
			note("found %s at address %d (%s)", cmp.Or(f.Model, "something"), f.Address, f.Protocol)
		}
		switch {
		case p.Doing != doing:
			note("%s", p.Doing)
		case p.Total > 0 && time.Since(printed) > reminder:
			note("%s: %d%%", p.Doing, 100*p.Done/p.Total)
		default:
			return
		}
		doing, printed = p.Doing, time.Now()
	}
}

func note(format string, args ...any) {
	fmt.Fprintln(os.Stderr, journal.Printable(fmt.Sprintf(format, args...)))
}

// A shownError is a failure whose data is printed already, so that --json prints one object.
type shownError struct{ error }

// printThen prints a result, which may amount to a failure.
func (a *app) printThen(failure error, data any, text func(t table)) error {
	if err := a.print(data, text); err != nil || failure == nil {
		return err
	}
	return shownError{failure}
}

func (a *app) addressCommand() *cobra.Command {
	var move commission.Move
	var to, from int
	var cmd *cobra.Command
	cmd = a.instrument("address DEVICE", "Change a device's address and its baud or bit rate", func(ctx context.Context, args []string) error {
		if cmd.Flags().Changed("to") {
			move.To = &to
		}
		if cmd.Flags().Changed("from") {
			move.From = &from
		}
		if move == (commission.Move{}) {
			return wrongCall{errors.New("say what to change: give --to, --baud, --bitrate or --from")}
		}
		return a.changeInstrument(ctx, func(t tools) error { return a.address(ctx, t, args[0], move) })
	})
	flags := cmd.Flags()
	flags.IntVar(&to, "to", 0, "the new address (default the project's)")
	flags.IntVar(&move.Rate, "baud", 0, "the new baud rate (default the bus's)")
	flags.IntVar(&move.Rate, "bitrate", 0, "the new CAN bit rate (default the bus's)")
	flags.IntVar(&from, "from", 0, "the address that it has now, if that is not the project's")
	flags.IntVar(&move.FromRate, "from-baud", 0, "the baud rate that it has now (default each in turn, with --from)")
	flags.IntVar(&move.FromRate, "from-bitrate", 0, "the bit rate that it has now, on an SLCAN adapter")
	cmd.MarkFlagsMutuallyExclusive("baud", "bitrate")
	cmd.MarkFlagsMutuallyExclusive("from-baud", "from-bitrate")
	return cmd
}

func (a *app) address(ctx context.Context, t tools, device string, move commission.Move) error {
	moved, err := t.Address(ctx, device, move)
	if err != nil {
		return err
	}
	return a.print(moved, func(t table) {
		switch {
		case moved.From == moved.To:
			t.row(device + " is at " + moved.To + " already.")
		case moved.PowerCycle:
			t.row(device + " has stored " + moved.To + ".")
			t.row("Switch it off and on. Until then it stays at " + moved.From + ", so the change is not verified.")
		default:
			t.row(device + " has moved from " + moved.From + ", and answers at " + moved.To + ". It needs no power cycle.")
		}
		for _, edit := range moved.Edits {
			t.row(edit)
		}
		if len(moved.Edits) > 0 {
			t.row("A running controller follows with takt reload.")
		}
	})
}
