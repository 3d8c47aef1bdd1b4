package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"takt/runtime/api"
	"takt/runtime/datadir"
	"takt/runtime/journal"
	"takt/scan"
)

func (a *app) eventsCommand() *cobra.Command {
	var limit uint
	cmd := a.live("events", "Show the event log, also when no controller runs", func(ctx context.Context, c api.Client, _ []string) error {
		var events []journal.Entry
		if err := c.Do(ctx, http.MethodGet, fmt.Sprint("/events?limit=", limit), nil, &events); err != nil {
			return err
		}
		return a.printEvents(events)
	})
	ask := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := ask(cmd, args)
		if !errors.Is(err, datadir.ErrNotRunning) {
			return err
		}
		events, unreadable := journal.ReadEvents(a.dataDir().Path(journal.EventFile))
		if unreadable != nil || events == nil {
			return cmp.Or(unreadable, err)
		}
		note("no controller runs; these are the stored events")
		return a.printEvents(events[len(events)-int(min(limit, uint(len(events)))):])
	}
	cmd.Flags().UintVarP(&limit, "count", "n", 50, "show the latest so many")
	return cmd
}

func (a *app) printEvents(events []journal.Entry) error {
	return a.print(events, func(t table) {
		for _, e := range events {
			if e.Who != "" {
				e.Message += " (by " + e.Who + ")"
			}
			if e.Severity != "" && e.Severity != scan.Medium.String() {
				e.Kind += " (" + e.Severity + ")"
			}
			if e.Simulated {
				e.Message += " (simulated)"
			}
			t.row(e.Time.Local().Format(time.DateTime), e.Kind, e.Source, withID(e.AlarmID, oneLine(e.Message)))
		}
	})
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
