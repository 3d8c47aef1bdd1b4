package main

import (
	"context"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"takt/internal/production"
	"takt/runtime/project"
)

func (a *app) logsCommand() *cobra.Command {
	var flags dataFlags
	var last uint
	cmd := &cobra.Command{
		Use: "logs [LOG]", Short: "Print the rows of a log, or list the logs",
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := a.openData(cmd.Context(), &flags, production.LogsFile)
			if err != nil {
				return err
			} else if len(args) == 0 {
				return a.listLogs(cmd.Context(), source)
			}
			return a.printLog(cmd.Context(), source, &flags, production.Selection{Log: args[0], Range: source.within, Last: int(min(last, 1<<30))})
		},
	}
	flags.add(cmd)
	cmd.Flags().UintVarP(&last, "count", "n", 0, "only the latest so many")
	return cmd
}

func (a *app) listLogs(ctx context.Context, source dataSource) error {
	logs, err := source.Logs(ctx)
	if err != nil {
		return err
	} else if len(logs) == 0 && !a.json {
		note("no log is stored yet; declare one under logs in takt.yaml, and run the project")
	}
	removed := map[bool]string{true: " (removed)"}
	return a.print(logs, func(t table) {
		for _, log := range logs {
			var columns []string
			for _, c := range log.Columns {
				columns = append(columns, c.Name+": "+c.Type+removed[c.Removed && !log.Removed])
			}
			t.row(log.Name+removed[log.Removed], strings.Join(columns, ", "))
		}
	})
}

func (a *app) printLog(ctx context.Context, source dataSource, flags *dataFlags, s production.Selection) error {
	log, err := source.Log(ctx, s.Log)
	if err != nil {
		return err
	}
	names, headings := []string{"time"}, []string{"time"}
	for _, c := range log.Columns {
		names, headings = append(names, c.Name), append(headings, c.Heading())
	}
	l := a.newListing(flags, source.zone, names, headings)
	if err := source.Rows(ctx, log, s, func(row production.Row) error { return l.add(row.Time, row.Values...) }); err != nil {
		return err
	}
	if err := l.end(); err != nil {
		return err
	}
	losses, err := source.Losses(ctx, s.Range)
	for _, loss := range losses {
		note("rows from %s to %s may be missing, since the controller could not store them", source.localTime(loss.From), source.localTime(loss.To))
	}
	return err
}

// logNames are those of the project, for completion.
func (a *app) logNames() (names []string) {
	if p, _ := project.Read(os.DirFS(a.dir)); p != nil {
		for _, log := range p.Logs {
			names = append(names, log.Name)
		}
	}
	return names
}
