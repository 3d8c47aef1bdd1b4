package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/history"
	"takt/runtime/journal"
)

func (a *app) force(ctx context.Context, c api.Client, args []string) error {
	return a.exchangeReadings(ctx, c, http.MethodPut, "/forces/"+url.PathEscape(args[0]), api.Write{Text: &args[1]})
}

func (a *app) unforceCommand() *cobra.Command {
	var all bool
	cmd := a.live("unforce TAG", "End a force", func(ctx context.Context, c api.Client, args []string) error {
		if !all {
			return a.exchangeReadings(ctx, c, http.MethodDelete, "/forces/"+url.PathEscape(args[0]), nil)
		}
		if err := c.Do(ctx, http.MethodDelete, "/forces", nil, new(struct{})); err != nil {
			return err
		}
		return a.print(struct{}{}, func(t table) { t.row("nothing is forced") })
	})
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if all && len(args) == 0 || !all && len(args) == 1 {
			return nil
		}
		return errors.New("name one tag, or give --all")
	}
	cmd.Flags().BoolVar(&all, "all", false, "end every force")
	return cmd
}

func (a *app) step(ctx context.Context, c api.Client, _ []string) error {
	var stepped controller.Stepped
	var status controller.Status
	if err := c.Do(ctx, http.MethodPost, "/step", nil, &stepped); err != nil {
		return err
	} else if err := c.Do(ctx, http.MethodGet, "/status", nil, &status); err != nil {
		return err
	}
	return a.print(stepped, func(t table) {
		t.row("one cycle has run, and the outputs stay safe")
		programRows(t, status)
		for _, name := range slices.Sorted(maps.Keys(stepped.Outputs)) {
			t.row(label(name, stepped.Signals[name]), "would be "+stepped.Outputs[name].String())
		}
	})
}

// number reads an optional argument, which is 0 if it is absent.
func number(args []string, what string) (int, error) {
	n, err := strconv.Atoi(cmp.Or(strings.Join(args, ""), "0"))
	if err != nil || n < len(args) {
		return 0, wrongCall{fmt.Errorf("%q is not the number of %s", args[0], what)}
	}
	return n, nil
}

func (a *app) rollback(ctx context.Context, c api.Client, args, reset []string) error {
	version, err := number(args, "a version")
	if err != nil {
		return err
	}
	return a.change(ctx, c, "/rollback", api.Rollback{Version: version, Reset: reset})
}

func (a *app) history(ctx context.Context, c api.Client, args []string) error {
	versions := make([]history.Version, 1)
	n, err := number(args, "a version")
	var data any = &versions
	if path := "/history"; err == nil {
		if n != 0 {
			path, data = fmt.Sprint(path, "/", n), &versions[0]
		}
		err = c.Do(ctx, http.MethodGet, path, nil, data)
	}
	if err != nil {
		return err
	}
	err = a.print(data, func(t table) {
		t.row("VERSION", "TIME", "BY", "CHANGES")
		for _, v := range versions {
			t.row(fmt.Sprint(v.Number, map[bool]string{true: " (runs)"}[v.Running]), v.Time.Local().Format(time.DateTime), v.Who, v.Summary)
		}
	})
	if err == nil && n != 0 && !a.json {
		_, err = fmt.Fprint(a.out, journal.Printable(versions[0].Diff))
	}
	return err
}

func (a *app) acknowledge(ctx context.Context, c api.Client, args []string) error {
	id, err := number(args, "an alarm")
	if err != nil {
		return err
	}
	var s controller.Status
	if err := c.Do(ctx, http.MethodPost, "/acknowledge", api.Acknowledge{ID: id}, &s); err != nil {
		return err
	}
	return a.print(s, func(t table) { alarmRows(t, s) })
}
