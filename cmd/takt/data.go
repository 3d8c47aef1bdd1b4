package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"takt/internal/production"
	"takt/internal/sheet"
	"takt/runtime/api"
	"takt/runtime/datadir"
	"takt/runtime/project"
	"takt/scan"
)

// dataFlags are those that logs and archive share.
type dataFlags struct {
	from, to            string
	csv, semicolon, sim bool
}

func (f *dataFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.from, "from", "", `a local time, such as 2026-03-01, "2026-03-01 14:30", 14:30, yesterday, or 8h for 8 hours ago`)
	flags.StringVar(&f.to, "to", "", "like --from; a date alone includes that day")
	flags.BoolVar(&f.csv, "csv", false, "print CSV for a spreadsheet")
	flags.BoolVar(&f.semicolon, "semicolon", false, "print CSV with semicolons and decimal commas, as most of Europe has it")
	flags.BoolVar(&f.sim, "sim", false, "read what takt run --sim has stored")
}

// A dataSource is a file of production data, with what the project says of it.
type dataSource struct {
	production.Reader
	within   production.Range
	zone     *time.Location
	layout   *scan.Layout
	archived []project.Archived
}

// openData needs no project, so that it can also read a copy of the data folder.
func (a *app) openData(ctx context.Context, f *dataFlags, file string) (s dataSource, err error) {
	if f.csv = f.csv || f.semicolon; f.csv && a.json {
		return s, wrongCall{errors.New("choose either CSV or --json")}
	}
	s.zone, s.layout = time.Local, scan.NewLayout(nil)
	p, unsound := project.Read(os.DirFS(a.dir))
	if p != nil {
		s.zone = p.Location()
	}
	if unsound == nil {
		s.layout, s.archived = p.NewLayout(), p.Archive.Tags
	}
	if s.within, err = production.ParseRange(f.from, f.to, time.Now().In(s.zone)); err != nil {
		return s, wrongCall{fmt.Errorf("--%w", err)}
	}
	if err := a.flushData(ctx); err != nil {
		note("the newest data may be missing, since the controller has not stored it: %v", err)
	}
	isAbsent := func(simulated bool) bool {
		_, err := os.Stat(a.dataDir().For(simulated).Path(file))
		return errors.Is(err, os.ErrNotExist)
	}
	if !f.sim && isAbsent(false) && !isAbsent(true) {
		note("the real machine has stored nothing; this is the data of a simulation")
		f.sim = true
	}
	s.Dir = string(a.dataDir().For(f.sim))
	return s, nil
}

// flushData has the folder's controller store what waits in its memory, if one is running.
func (a *app) flushData(ctx context.Context) error {
	at, err := a.dataDir().Find()
	if errors.Is(err, datadir.ErrNotRunning) {
		return nil
	} else if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	err = api.Client(at).Do(ctx, http.MethodPost, "/flush", nil, new(json.RawMessage))
	if errors.Is(err, api.ErrUnreachable) && ctx.Err() == nil { // a controller that was killed has left its address
		return nil
	}
	return err
}

func (s dataSource) localTime(ms int64) string {
	return time.UnixMilli(ms).In(s.zone).Format(time.DateTime)
}

// A listing prints any number of records, without holding them all.
type listing struct {
	out   *bufio.Writer
	names []string
	zone  *time.Location
	count int

	sheet *sheet.Writer     // for CSV
	text  *tabwriter.Writer // for people; JSON has neither
}

// newListing takes the keys for JSON and the headings for the rest. Each record begins with its time.
func (a *app) newListing(f *dataFlags, zone *time.Location, names, headings []string) *listing {
	l := &listing{out: bufio.NewWriter(a.out), names: names, zone: zone}
	switch {
	case f.csv:
		l.sheet = sheet.NewReport(l.out, f.semicolon)
		_ = l.sheet.Heading(append(headings, "unix_time")...) // end tells
	case !a.json:
		l.text = tabwriter.NewWriter(l.out, 0, 0, 2, ' ', 0)
		fmt.Fprintln(l.text, strings.Join(headings, "\t"))
	}
	return l
}

func (l *listing) add(at time.Time, values ...any) error {
	const linedUp = 1000 // rows
	at = at.In(l.zone)
	l.count++
	switch {
	case l.sheet != nil:
		return l.sheet.Row(append(append([]any{at}, values...), float64(at.UnixMilli())/1e3)...)
	case l.text == nil:
		return l.addObject(append([]any{at.Format("2006-01-02T15:04:05.000Z07:00")}, values...))
	}
	cells := []any{at.Format(time.DateTime + ".000")}
	for _, v := range values {
		cells = append(cells, showCell(v))
	}
	if (table{l.text}).row(cells...); l.count%linedUp == 0 {
		return l.text.Flush()
	}
	return nil
}

func showCell(v any) string {
	switch v := v.(type) {
	case nil:
		return "-"
	case float64:
		return scan.Number(v).String()
	case string:
		return oneLine(v)
	}
	return fmt.Sprint(v)
}

// addObject keeps the keys in their order.
func (l *listing) addObject(values []any) error {
	before := ",\n{"
	if l.count == 1 {
		before = "[{"
	}
	for i, v := range values {
		value, err := json.Marshal(v)
		if err != nil {
			return err
		}
		fmt.Fprintf(l.out, "%s%q:%s", before, l.names[i], value)
		before = ","
	}
	return l.out.WriteByte('}')
}

func (l *listing) end() (err error) {
	switch {
	case l.sheet != nil:
		err = l.sheet.Flush()
	case l.text != nil:
		err = l.text.Flush()
	case l.count == 0:
		_, err = io.WriteString(l.out, "[]\n")
	default:
		_, err = io.WriteString(l.out, "]\n")
	}
	return cmp.Or(err, l.out.Flush())
}
