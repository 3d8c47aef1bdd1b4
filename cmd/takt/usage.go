package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// examples show a call of each command that takes arguments, in its help and after a wrong call.
var examples = map[string]string{
	"new":      "tank",
	"test":     "main_test.lua --run pump",
	"tags":     "paxdp",
	"import":   "modbus meter.csv --first 40001 -o profiles/meter.yaml",
	"replay":   "run.takt --csv meter.a.value",
	"bench":    ". --for 1m",
	"add":      "anna --role operator",
	"remove":   "anna",
	"get":      "meter.a.value 'mem.*'",
	"watch":    "meter.a.value 'mem.*'",
	"set":      "mem.target 12.5",
	"call":     "meter.a.tare",
	"force":    "meter.a.value 95",
	"unforce":  "meter.a.value",
	"trace":    "line",
	"ack":      "3",
	"history":  "2",
	"rollback": "2",
	"reset":    "main",
	"why":      "meter.setpoint1.output",
	"logs":     "parts --from yesterday --to yesterday --csv",
	"archive":  "oil.temperature --from 8h",
	"discover": "/dev/ttyUSB0 --address 1-10,247",
	"backup":   "meter",
	"diff":     "meter meter.backup.yaml",
	"restore":  "meter meter.backup.yaml",
	"address":  "meter --from 247",
}

// explain gives a command its example, and has it take the arguments that its usage line names.
func explain(cmd *cobra.Command) {
	if example := examples[cmd.Name()]; example != "" {
		cmd.Example = "  " + cmd.CommandPath() + " " + example
	}
	if cmd.Args == nil {
		cmd.Args = checkArguments
	}
	for _, sub := range cmd.Commands() {
		explain(sub)
	}
}

func checkArguments(cmd *cobra.Command, args []string) error {
	names := strings.Fields(cmd.Use)[1:]
	var mistake string
	switch {
	case len(args) < len(names) && !strings.HasPrefix(names[len(args)], "["):
		mistake = placeholder(cmd.Use, len(args)) + " is missing"
	case len(args) == 0 || placeholder(cmd.Use, len(args)-1) != "":
		return nil
	case cmd.HasSubCommands():
		return fmt.Errorf("%s has no command %q", cmd.CommandPath(), args[0])
	case len(names) == 0:
		return fmt.Errorf("%s takes no argument; leave out %q, or name a project's folder with -C", cmd.Name(), args[0])
	default:
		mistake = fmt.Sprintf("%q is one argument too many", args[len(names)])
	}
	return fmt.Errorf("%s; the call is %s %s, as in:\n%s", mistake, cmd.Parent().CommandPath(), cmd.Use, cmd.Example)
}
