package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"takt/runtime/controller"
	"takt/runtime/journal"
	"takt/runtime/project"
	"takt/runtime/realtime"
)

// realtimeFlags returns what the flags ask for, once they are parsed.
func realtimeFlags(cmd *cobra.Command) func() (realtime.Options, error) {
	priority := cmd.Flags().Int("priority", 80, "the scan's real-time priority, 1 to 99; 0 for none")
	cpu := cmd.Flags().Int("cpu", 0, "pin the scan to this processor")
	return func() (opts realtime.Options, err error) {
		if opts.Priority = *priority; cmd.Flags().Changed("cpu") {
			opts.CPU = cpu
		}
		if *priority < 0 || *priority > 99 {
			err = wrongCall{fmt.Errorf("--priority takes 0 to 99, not %d", *priority)}
		}
		realtime.TuneProcess(opts)
		return opts, err
	}
}

func (a *app) benchCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "bench [DIR]", Short: "Say what cycle this machine can hold, empty or with a project in simulation"}
	length, asked := cmd.Flags().Duration("for", 10*time.Second, "how long to run"), realtimeFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		opts := controller.Options{Dir: strings.Join(args, ""), Sim: len(args) > 0, Separate: true, Journal: journal.New(newLogger(consoleFormat, zap.ErrorLevel))}
		defer opts.Journal.Close()
		if opts.Realtime, err = asked(); err != nil {
			return err
		}
		if opts.Sim {
			opts.Dir = a.within(opts.Dir)
		} else if opts.Dir, err = os.MkdirTemp("", "takt"); err == nil {
			defer func() { _ = os.RemoveAll(opts.Dir) }()
			err = os.WriteFile(filepath.Join(opts.Dir, project.File), []byte("cycle: 1ms\n"), 0o600)
		}
		if err != nil {
			return err
		}
		return a.bench(cmd.Context(), opts, *length)
	}
	return cmd
}

// within takes a path from the folder of -C.
func (a *app) within(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(a.dir, path)
}

func (a *app) bench(ctx context.Context, opts controller.Options, length time.Duration) error {
	c, err := controller.New(opts)
	if err != nil {
		return err
	}
	s, err := c.Survey(ctx, length)
	if err != nil {
		return err
	}
	micro := func(us float64) time.Duration { return time.Duration(us * 1e3) }
	return a.print(s, func(t table) {
		cycleRows(t, controller.Status{CycleUS: s.CycleUS, Cycles: s.Cycles, Missed: s.Missed, Lateness: s.Lateness, ScanTime: s.ScanTime})
		t.row()
		t.row("LATE BY UP TO", "CYCLES", "")
		for _, bar := range s.Histogram {
			t.row(micro(bar.UpToUS), bar.Cycles, strings.Repeat("#", int((50*bar.Cycles+s.Cycles-1)/s.Cycles)))
		}
		if t.row(); s.HeldUS > 0 {
			t.row(fmt.Sprintf("The shortest cycle that it held for %v without a miss is %v. Rare delays show only in a long run.", length/5, micro(s.HeldUS)))
		} else {
			t.row("It held no cycle up to 100ms without a miss.")
		}
		for _, advice := range s.Advice {
			t.row("- " + advice)
		}
	})
}
