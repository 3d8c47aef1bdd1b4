package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/spf13/cobra"

	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/datadir"
	"takt/runtime/record"
	"takt/runtime/retain"
)

// recording opens a file or a folder, or without one the flight recorder's.
func (a *app) recording(args []string) (*record.Recording, error) {
	return record.Open(append(args, a.dataDir().Path(controller.RecorderDir))[0])
}

func (a *app) replayCommand() *cobra.Command {
	how := record.Replay{NoteSimulated: true}
	var with string
	var columns []string
	cmd := &cobra.Command{
		Use: "replay [FILE]", Short: "Run a recording again, or edited logic against it",
		RunE: func(cmd *cobra.Command, args []string) error {
			r, err := a.recording(args)
			if err != nil {
				return err
			}
			if with != "" {
				how.With = os.DirFS(with)
			}
			if columns != nil { // it has the output to itself
				how.Export, a.out = record.NewExport(a.out, columns), os.Stderr
			}
			return a.replay(cmd.Context(), r, how)
		},
	}
	flags := cmd.Flags()
	flags.Uint64Var(&how.From, "from", 0, "begin with this cycle, from the checkpoint before it")
	flags.Uint64Var(&how.To, "to", 0, "end with this cycle")
	flags.StringVar(&with, "with", "", "a folder with edited logic; lists what it would have done otherwise")
	flags.StringSliceVar(&columns, "csv", nil, "print these tags and variables as CSV")
	return cmd
}

func (a *app) replay(ctx context.Context, r *record.Recording, how record.Replay) error {
	result, err := r.Replay(ctx, how)
	if how.Export != nil {
		how.Export.Flush()
		err = cmp.Or(err, how.Export.Error())
	}
	if err != nil && result.Cycles > 0 {
		return fmt.Errorf("after %s that agree: %w", count(int(result.Cycles), "cycle"), err)
	} else if err != nil {
		return err
	}
	if len(result.Differences) > 0 {
		err = errors.New("the edit would have made a difference")
	}
	return a.printThen(err, result, func(t table) {
		t.row(replaySummary(result))
		for _, note := range result.Notes {
			t.row(note)
		}
		if how.With != nil {
			editRows(t, result.Differences)
		}
	})
}

func replaySummary(r record.Result) string {
	span := "from %d to %d"
	if r.First+r.Cycles > r.Last+1 { // each run counts from 1
		span = "from %d in the first run to %d in the last"
	}
	return fmt.Sprintf("verified %s, "+span, count(int(r.Cycles), "cycle"), r.First, r.Last)
}

func editRows(t table, differences []record.Difference) {
	if len(differences) == 0 {
		t.row("the edit would have made no difference")
		return
	}
	t.row("DIFFERS", "FIRST IN CYCLE", "AT", "RECORDED", "EDITED")
	for _, d := range differences {
		t.row(label(d.Name, d.Signal), d.Cycle, d.Time.Local().Format(time.DateOnly+" "+clockFormat), d.Recorded, d.Edited)
	}
	t.row("The inputs are the recorded ones: how the machine would have reacted to other outputs is not modelled.")
}

func (a *app) whyCommand() *cobra.Command {
	var cycle uint64
	cmd := a.live("why TAG [FILE]", "Say what last changed a tag, now or in a recording", func(ctx context.Context, c api.Client, args []string) error {
		var why record.Reason
		if err := c.Do(ctx, http.MethodGet, fmt.Sprint("/why/", url.PathEscape(args[0]), "?cycle=", cycle), nil, &why); err != nil {
			return err
		}
		return a.printReason(why)
	})
	live := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			if err := live(cmd, args); !errors.Is(err, datadir.ErrNotRunning) {
				return err
			}
		}
		r, err := a.recording(args[1:])
		if err != nil {
			return err
		}
		why, err := r.Why(args[0], cycle)
		if err != nil {
			return err
		} else if r.Simulated(cycle) {
			note("this run was simulated")
		}
		return a.printReason(why)
	}
	cmd.Flags().Uint64Var(&cycle, "cycle", 0, "as it was after this cycle")
	return cmd
}

func (a *app) printReason(why record.Reason) error {
	return a.print(why, func(t table) {
		t.row(label(why.Tag, why.Signal), showReading(controller.Reading{Value: why.Value, Quality: why.Quality}))
		if why.Time.IsZero() && why.Cycle > 0 {
			t.row("since", fmt.Sprint("cycle ", why.Cycle))
		} else if why.Cycle > 0 {
			t.row("since", fmt.Sprint("cycle ", why.Cycle, ", at ", why.Time.Local().Format(time.DateOnly+" "+clockFormat)))
		}
		if t.row("cause", why.Text); why.File != "" {
			t.row(fmt.Sprint(why.File, ":", why.Line), why.Source)
		}
		for _, seen := range why.Reads {
			t.row("  read", fmt.Sprintf("%s = %v, at %s:%d", label(seen.Name, seen.Signal), seen.Value, seen.File, seen.Line))
		}
		for _, seen := range why.Variables {
			t.row("  after the scan", fmt.Sprintf("%s = %v", seen.Name, seen.Value))
		}
	})
}

func (a *app) retainedCommand() *cobra.Command {
	var purge bool
	cmd := a.live("retained", "List the stored values of retained memory", func(ctx context.Context, c api.Client, _ []string) error {
		var entries []retain.Entry
		if err := c.Do(ctx, map[bool]string{false: http.MethodGet, true: http.MethodDelete}[purge], "/retained", nil, &entries); err != nil {
			return err
		}
		return a.print(entries, func(t table) {
			for _, e := range entries {
				t.row(e.Name, e.Value, map[bool]string{false: "(no retained tag has it)"}[e.InUse])
			}
		})
	})
	cmd.Flags().BoolVar(&purge, "purge", false, "forget those that no retained tag has")
	return cmd
}
