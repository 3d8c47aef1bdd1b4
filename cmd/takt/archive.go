package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"takt/internal/production"
	"takt/runtime/controller"
)

func (a *app) archiveCommand() *cobra.Command {
	var flags dataFlags
	var points uint
	cmd := &cobra.Command{
		Use: "archive [TAG...]", Short: "Print the archived values of tags, or list the archived tags",
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := a.openData(cmd.Context(), &flags, production.ArchiveFile)
			if err != nil {
				return err
			}
			return source.Archive(cmd.Context(), func(v *production.View) error {
				if len(args) == 0 {
					return a.listArchived(v.Series(), len(source.archived) > 0)
				}
				return a.printArchived(v, source, &flags, args, int(min(points, 1_000_000)))
			})
		},
	}
	flags.add(cmd)
	cmd.Flags().UintVar(&points, "points", 0, "cut the time into about so many steps, and print one row for each")
	return cmd
}

func (a *app) listArchived(all []production.Series, listsSome bool) error {
	if len(all) == 0 && !a.json && listsSome {
		note("the tags under archive have no samples yet; they get them when the project is run or reloaded")
	} else if len(all) == 0 && !a.json {
		note("no tag is archived yet; list some under archive in takt.yaml, and run the project")
	}
	return a.print(append([]production.Series{}, all...), func(t table) {
		for _, s := range all {
			t.row(s.Name+map[bool]string{true: " (former)"}[s.Former], s.Type, s.Unit, map[bool]string{true: s.Tag}[s.Tag != s.Name])
		}
	})
}

func (a *app) printArchived(v *production.View, source dataSource, flags *dataFlags, names []string, points int) error {
	chosen, err := v.Choose(names, controller.ArchiveNames(source.layout, source.archived))
	if err != nil {
		return err
	}
	columns := []string{"time", "tag", "value", "least", "greatest", "unit", "quality", "worst"}
	l := a.newListing(flags, source.zone, columns, columns)
	for _, c := range chosen {
		var unit any
		if c.Unit != "" {
			unit = c.Unit
		}
		if err := v.Points(c.Series, source.within, points, func(p production.Point) error {
			return l.add(p.At(), c.As, p.Value, optional(p.Least), optional(p.Greatest), unit, p.Quality.String(), cmp.Or(p.Worst, p.Quality.String()))
		}); err != nil {
			return err
		}
	}
	if l.count == 0 && v.Reach() < source.within.From {
		note("the archive's last sample is from %s", source.localTime(v.Reach()))
	}
	return l.end()
}

func optional(n *float64) any {
	if n == nil {
		return nil
	}
	return *n
}
