// Takt is a soft PLC: it runs Lua control programs in a fixed scan cycle.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"takt/internal/diag"
	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/datadir"
	"takt/runtime/journal"
)

// The exit statuses.
const (
	exitFailure   = 1
	exitWrongCall = 2
)

func main() {
	// Each of these would end the process at once, with the outputs as they are.
	signal.Ignore(syscall.SIGPIPE)
	ctx, _ := signal.NotifyContext(context.Background(), syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	if isCore, err := controller.RunCore(ctx); err != nil {
		complain("takt: " + err.Error())
		os.Exit(exitFailure)
	} else if !isCore {
		os.Exit(execute(ctx, os.Args[1:]))
	}
}

// app holds the flags that all commands share.
type app struct {
	dir, data, at string
	json          bool
	out           io.Writer
	began         bool // the call itself was right
}

func execute(ctx context.Context, args []string) int {
	a := &app{out: os.Stdout}
	root := a.rootCommand()
	root.SetArgs(shieldNumbers(args))
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case !a.began || errors.As(err, new(wrongCall)):
		complain(fmt.Sprintf("takt: %v\nSee %s --help.", err, cmd.CommandPath()))
		return exitWrongCall
	}
	a.report(err)
	return exitFailure
}

var negativeNumber = regexp.MustCompile(`^-\.?\d`)

// shieldNumbers keeps "takt set x -5" from being read as the flag 5, by moving a negative number
// behind "--". It is always a command's last argument.
func shieldNumbers(args []string) []string {
	i := slices.IndexFunc(args, negativeNumber.MatchString)
	if i < 1 || slices.Contains(args, "--") || strings.HasPrefix(args[i-1], "--") && args[i-1] != "--json" {
		return args
	}
	return slices.Concat(args[:i], args[i+1:], []string{"--", args[i]})
}

type wrongCall struct{ error }

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use: "takt", Short: "A soft PLC that runs Lua in a fixed scan cycle",
		SilenceErrors: true, SilenceUsage: true,
		PersistentPreRun: func(*cobra.Command, []string) { a.began = true },
	}
	flags := root.PersistentFlags()
	flags.StringVarP(&a.dir, "directory", "C", ".", "the project's folder")
	flags.StringVar(&a.data, "data", "", "the controller's own folder (default .takt in the project)")
	flags.BoolVar(&a.json, "json", false, "print data as JSON")
	_, _ = root.MarkPersistentFlagDirname("directory"), root.MarkPersistentFlagDirname("data") // the flags are there
	cobra.EnableCommandSorting = false
	group(root, "At the desk", a.newCommand(), a.checkCommand(), a.testCommand(), a.tagsCommand(), a.importCommand(), a.replayCommand())
	group(root, "Running", a.runCommand(), a.simCommand(), a.benchCommand(), a.tokenCommand())
	group(root, "With a running controller", a.liveCommands()...)
	group(root, "Production data, with or without a controller", a.logsCommand(), a.archiveCommand())
	group(root, "Instruments, with or without a controller", a.instrumentCommands()...)
	root.AddCommand(a.versionCommand())
	for _, cmd := range root.Commands() {
		cmd.ValidArgsFunction = a.complete
		explain(cmd)
	}
	return root
}

func group(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, c := range commands {
		c.GroupID = title
		root.AddCommand(c)
	}
}

func (a *app) dataDir() datadir.Dir { return datadir.Of(a.dir, a.data) }

// report prints a failure. Problems in files stand alone on their lines, as editors expect.
func (a *app) report(err error) {
	problems, _ := errors.AsType[diag.List](err)
	if refusal, ok := errors.AsType[api.Error](err); ok {
		problems = refusal.Problems
	}
	if a.json && !errors.As(err, new(shownError)) {
		_ = a.printJSON(api.Error{Message: err.Error(), Problems: problems})
	}
	prefix := "takt: "
	if problems != nil {
		prefix = ""
	}
	complain(prefix + journal.Printable(err.Error()))
}

// warn prints warnings where errors go. With --json, the data has them instead.
func (a *app) warn(warnings diag.Warnings) {
	if a.json {
		return
	}
	for _, line := range warnings.Lines() {
		fmt.Fprintln(os.Stderr, journal.Printable(line))
	}
}

func (a *app) printJSON(v any) error {
	encoder := json.NewEncoder(a.out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}

// print writes data as JSON if that was asked for, and otherwise as the table that text fills.
func (a *app) print(data any, text func(t table)) error {
	if a.json {
		return a.printJSON(data)
	}
	var buffer strings.Builder
	w := tabwriter.NewWriter(&buffer, 0, 0, 2, ' ', 0)
	text(table{w})
	_ = w.Flush() // into memory
	for line := range strings.Lines(buffer.String()) {
		if _, err := fmt.Fprintln(a.out, strings.TrimRight(line, " \n")); err != nil {
			return err
		}
	}
	return nil
}

// A table lines up the cells of neighbouring rows.
type table struct{ w io.Writer }

func (t table) row(cells ...any) {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = journal.Printable(fmt.Sprint(cell))
	}
	fmt.Fprintln(t.w, strings.Join(texts, "\t"))
}
