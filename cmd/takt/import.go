package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"takt/cmd/takt/internal/regtable"
	"takt/runtime/journal"
)

func (a *app) importCommand() *cobra.Command {
	var opts regtable.Options
	var columns []string
	var output string
	cmd := &cobra.Command{
		Use: "import modbus FILE", Short: "Make a device profile from a maker's register table in CSV",
		Long: "Make a device profile from a maker's register table in CSV.\nWhere the table leaves something open, the command names the flag that it needs.",
		RunE: func(_ *cobra.Command, args []string) error {
			if args[0] != "modbus" {
				return wrongCall{errors.New("only Modbus tables can be imported; the call is takt import modbus FILE")}
			}
			opts.Columns = map[string]string{}
			for _, column := range columns {
				role, heading, _ := strings.Cut(column, "=")
				opts.Columns[role] = heading
			}
			if err := opts.Validate(); err != nil {
				return wrongCall{err}
			}
			result, err := regtable.ImportFile(a.within(args[1]), opts)
			if err == nil && output != "" {
				err = result.Save(a.within(output))
			}
			if err != nil {
				return err
			}
			return a.printImport(result, output)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&output, "output", "o", "", "write the profile to this new file, and not to standard output")
	flags.StringVar(&opts.First, "first", "", "what the table calls the first holding register: 40001, 40000, 1 or 0")
	flags.StringVar(&opts.Radix, "radix", "", "of addresses such as 0010: 10 or 16")
	flags.StringVar(&opts.Table, "table", "", "for rows that name none: holding, input, coil or discrete")
	flags.StringVar(&opts.Type, "type", "", "for registers that name none, such as int16")
	flags.StringVar(&opts.Order, "order", "", "for values of several registers that name none: abcd, cdab, badc or dcba")
	flags.StringVar(&opts.Scale, "scale", "", "what the numbers in the column of scales do: multiply, divide or exponent")
	flags.StringVar(&opts.Decimal, "decimal", "", "the decimal mark, for a scale such as 1,000: point or comma")
	flags.StringArrayVar(&columns, "column", nil, "what a column holds, as in address=Reg or scale=Weight; may be repeated")
	flags.BoolVar(&opts.Settings, "settings", false, "make settings of the holding registers that can be written")
	return cmd
}

// printImport keeps standard output for the profile.
func (a *app) printImport(r regtable.Result, output string) (err error) {
	if a.json {
		return a.printJSON(r)
	}
	if output == "" {
		_, err = fmt.Fprint(a.out, r.Profile)
	}
	for _, p := range r.LeftOut {
		fmt.Fprintln(os.Stderr, journal.Printable(p.Error()))
	}
	for _, note := range r.Notes {
		fmt.Fprintln(os.Stderr, journal.Printable(note))
	}
	fmt.Fprintf(os.Stderr, "Made %s, and left out %s. Compare some values with the device's display.\n", count(r.Tags, "tag"), count(len(r.LeftOut), "row"))
	return err
}
