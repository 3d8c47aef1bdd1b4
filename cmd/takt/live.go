package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"takt/io/wire"
	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/datadir"
)

// A liveFunc is a command that needs the running controller.
type liveFunc func(ctx context.Context, c api.Client, args []string) error

func (a *app) liveCommands() []*cobra.Command {
	return []*cobra.Command{
		a.live("status", "Show mode, timing, programs, devices and alarms", a.status),
		a.getCommand(),
		a.watchCommand(),
		a.setCommand(),
		a.live("call TAG [ARG]", "Send a command", a.call),
		a.live("force TAG VALUE", "Override an input or an output", a.force),
		a.unforceCommand(),
		a.traceCommand(),
		a.eventsCommand(),
		a.live("alarms", "List the alarms, the most severe first", a.alarms),
		a.live("ack [ALARM]", "Acknowledge an alarm by its number, or all", a.acknowledge),
		a.withReset("reload", "Bring the saved files into the running controller", a.reload),
		a.live("history [VERSION]", "List the accepted versions, or show what one changed", a.history),
		a.withReset("rollback [VERSION]", "Reload an earlier version, and leave the files alone", a.rollback),
		a.live("start", "Run the programs", a.mode("/start")),
		a.live("stop", "Stop the programs, and make the outputs safe", a.mode("/stop")),
		a.live("step", "Run the programs once, from stop", a.step),
		a.resetCommand(),
		a.whyCommand(),
		a.retainedCommand(),
	}
}

func (a *app) live(use, short string, run liveFunc) *cobra.Command {
	cmd := &cobra.Command{
		Use: use, Short: short,
		RunE: func(cmd *cobra.Command, args []string) error {
			client, err := a.client()
			if err != nil {
				return err
			}
			if err = run(cmd.Context(), client, args); errors.Is(err, api.ErrUnreachable) && a.at == "" {
				return datadir.ErrNotRunning // it was killed, and left its address behind
			}
			return err
		},
	}
	cmd.Flags().StringVar(&a.at, "at", "", "the controller's URL, with its token in TAKT_TOKEN")
	return cmd
}

func (a *app) client() (c api.Client, err error) {
	if a.at == "" {
		at, err := a.dataDir().Find()
		return api.Client(at), err
	}
	if c.URL, c.Token = a.at, os.Getenv("TAKT_TOKEN"); c.Token == "" {
		err = wrongCall{errors.New("--at needs the controller's token in the variable TAKT_TOKEN")}
	}
	if !strings.Contains(c.URL, "://") {
		c.URL = "http://" + c.URL
	}
	return c, err
}

func labelReading(name string, r controller.Reading) string {
	if r.Tag == "" {
		return name
	}
	return label(r.Tag, name)
}

// showReading leaves out the quality only when it is good.
func showReading(r controller.Reading) string {
	text := strings.TrimSpace(r.Value.String() + " " + r.Unit)
	if r.Quality != "good" {
		text += " (" + r.Quality + ")"
	}
	if r.Forced {
		text += " (forced)"
	}
	if r.Unconfirmed {
		text += " (unconfirmed)"
	}
	return text
}

// streaming adds the flag that ends a stream, and returns the function that counts down to it.
func streaming(cmd *cobra.Command) (more func(printed error) bool) {
	left := cmd.Flags().IntP("count", "n", 0, "stop after so many lines")
	return func(printed error) bool {
		*left--
		return printed == nil && *left != 0
	}
}

const clockFormat = "15:04:05.000"

func (a *app) watchCommand() *cobra.Command {
	var interval time.Duration
	var more func(error) bool
	cmd := a.live("watch TAG...", "Print values as they change", func(ctx context.Context, c api.Client, names []string) error {
		query := url.Values{"tag": names, "interval": {interval.String()}}
		return api.Follow(ctx, c, "/watch?"+query.Encode(), func(change api.Change) bool {
			return len(change.Values) == 0 || more(a.print(change.Values, func(t table) {
				cells := []any{change.Time.Local().Format(clockFormat)}
				for _, name := range slices.Sorted(maps.Keys(change.Values)) {
					cells = append(cells, labelReading(name, change.Values[name])+" = "+showReading(change.Values[name]))
				}
				t.row(cells...)
			}))
		})
	})
	cmd.Flags().DurationVar(&interval, "interval", 100*time.Millisecond, "time between two looks")
	more = streaming(cmd)
	return cmd
}

func (a *app) traceCommand() *cobra.Command {
	var more func(error) bool
	cmd := a.live("trace BUS", "Print a bus's frames, decoded", func(ctx context.Context, c api.Client, args []string) error {
		return api.Follow(ctx, c, "/buses/"+url.PathEscape(args[0])+"/trace", func(f wire.Frame) bool {
			return more(a.print(f, func(t table) {
				if f.Skipped > 0 {
					t.row(fmt.Sprintf("(%s skipped)", count(f.Skipped, "frame")))
				}
				t.row(f.Time.Local().Format(clockFormat), f.Device, fmt.Sprintf("%-2s", f.Direction), f.Data, f.Meaning)
			}))
		})
	})
	more = streaming(cmd)
	return cmd
}

func (a *app) call(ctx context.Context, c api.Client, args []string) error {
	var body api.Write
	if len(args) > 1 {
		body.Text = &args[1]
	}
	name := strings.TrimSuffix(args[0], "()")
	if err := c.Do(ctx, http.MethodPost, "/commands/"+url.PathEscape(name), body, new(struct{})); err != nil {
		return err
	}
	return a.print(struct{}{}, func(t table) { t.row(name + " sent") })
}

// withReset makes a command that reloads.
func (a *app) withReset(use, short string, run func(ctx context.Context, c api.Client, args, reset []string) error) *cobra.Command {
	var reset []string
	cmd := a.live(use, short, func(ctx context.Context, c api.Client, args []string) error { return run(ctx, c, args, reset) })
	cmd.Flags().StringArrayVar(&reset, "reset", nil, "start the variable `NAME` from its initial value, as in press.stroke; may be repeated")
	return cmd
}

func (a *app) reload(ctx context.Context, c api.Client, _, reset []string) error {
	return a.change(ctx, c, "/reload", api.Reload{Reset: reset})
}

func (a *app) change(ctx context.Context, c api.Client, path string, body any) error {
	var result controller.Reloaded
	if err := c.Do(ctx, http.MethodPost, path, body, &result); err != nil {
		return err
	}
	a.warn(result.Warnings)
	return a.print(result, func(t table) { t.row(result) })
}

func (a *app) mode(path string) liveFunc {
	return func(ctx context.Context, c api.Client, _ []string) error { return a.changeMode(ctx, c, path, nil) }
}

func (a *app) changeMode(ctx context.Context, c api.Client, path string, body any) error {
	var s controller.Status
	if err := c.Do(ctx, http.MethodPost, path, body, &s); err != nil {
		return err
	}
	return a.print(s, func(t table) {
		t.row("mode " + s.Mode)
		programRows(t, s)
	})
}

func (a *app) resetCommand() *cobra.Command {
	var cold bool
	cmd := a.live("reset [PROGRAM]", "Let faulted programs run again", func(ctx context.Context, c api.Client, args []string) error {
		return a.changeMode(ctx, c, "/reset", api.Reset{Program: strings.Join(args, ""), Cold: cold})
	})
	cmd.Flags().BoolVar(&cold, "cold", false, "also give their variables the initial values, whether faulted or not")
	return cmd
}
