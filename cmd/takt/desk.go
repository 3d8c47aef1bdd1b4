package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"takt/internal/diag"
	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/editor"
	"takt/runtime/scaffold"
)

func (a *app) newCommand() *cobra.Command {
	return &cobra.Command{
		Use: "new DIR", Short: "Make a small working project",
		RunE: func(_ *cobra.Command, args []string) error {
			dir := a.within(args[0])
			report, err := scaffold.Create(dir)
			if err != nil {
				return err
			}
			return a.print(report, func(t table) {
				t.row("Made " + dir + ", a tank that a pump keeps filled:")
				for _, part := range scaffold.Parts {
					t.row("  "+part.Name, part.Purpose)
				}
				t.editorReport(editor.Report{Advice: report.Advice})
				t.row("In that folder, try:")
				t.row("  takt test")
				t.row("  takt run --sim --watch")
			})
		},
	}
}

func (a *app) checkCommand() *cobra.Command {
	var strict bool
	cmd := &cobra.Command{
		Use: "check", Short: "List every error and warning in the project; opens no bus",
		RunE: func(*cobra.Command, []string) error {
			build, err := controller.Check(os.DirFS(a.dir))
			if err == nil && strict {
				err = build.Warnings.Err()
			}
			if err != nil {
				return err
			}
			a.warn(build.Warnings)
			return a.print(api.Checked{Problems: diag.List{}, Warnings: build.Warnings}, func(t table) {
				t.row(fmt.Sprintf("ok: %s, %s", count(len(build.Programs), "program"), count(len(build.Devices), "device")))
			})
		},
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "treat warnings as errors")
	return cmd
}

func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprint(n, " ", thing)
}
