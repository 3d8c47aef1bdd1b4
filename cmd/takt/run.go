package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"takt/runtime/controller"
	"takt/runtime/journal"
	"takt/runtime/project"
	"takt/runtime/realtime"
	"takt/runtime/service"
	"takt/runtime/sim"
	"takt/scan"
)

func (a *app) runCommand() *cobra.Command {
	var opts service.Options
	var asked func() (realtime.Options, error)
	var format, level string
	cmd := &cobra.Command{
		Use: "run", Short: "Run the project",
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if opts.Realtime, err = asked(); err != nil {
				return err
			}
			opts.Dir, opts.DataDir, opts.Journal = a.dir, a.dataDir(), journal.New(newLogger(format, logLevels[level]))
			defer opts.Journal.Close()
			if opts.Separate = true; cmd.Flags().Changed("start") {
				opts.Resume = opts.Start
			}
			opts.Serving = func(link string) { fmt.Fprintln(a.out, "The page is at", link) }
			opts.ServingPanel = func(link string) { fmt.Fprintln(a.out, "The panel is at", link) }
			return service.Run(cmd.Context(), opts)
		},
	}
	flags := cmd.Flags()
	asked = realtimeFlags(cmd)
	flags.BoolVar(&opts.Sim, "sim", false, "simulate every device")
	flags.BoolVar(&opts.Watch, "watch", false, "reload whenever a file is saved")
	flags.StringVar(&opts.Listen, "listen", "127.0.0.1:8131", "address of the page and the API; port 0 picks one")
	flags.StringVar(&opts.Certificate, "tls-cert", "", "serve HTTPS with this certificate, a PEM file")
	flags.StringVar(&opts.Key, "tls-key", "", "the certificate's key, a PEM file")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	flags.BoolVar(&opts.Insecure, "insecure", false, "allow plain HTTP beyond loopback")
	flags.StringSliceVar(&opts.Hosts, "host", nil, "a further name by which browsers reach this machine")
	flags.StringVar(&opts.Record, "record", "", "keep the whole run in a new file, for takt replay")
	flags.BoolVar(&opts.Fallback, "fallback", false, "run the last accepted version if the files fail the check")
	choiceFlag(cmd, &opts.Start, "start", "the mode to come up in; last is the one that an operator last chose", controller.StartInRun, controller.StartInStop, controller.StartAsLast)
	flags.Uint64Var(&opts.Cycles, "cycles", 0, "stop after so many cycles")
	choiceFlag(cmd, &level, "log-level", "the least severe lines to log", "info", "debug", "warn", "error")
	choiceFlag(cmd, &format, "log-format", "text for people, or one JSON object a line", consoleFormat, jsonFormat)
	return cmd
}

func (a *app) simCommand() *cobra.Command {
	return &cobra.Command{
		Use: "sim", Short: "Serve the simulated devices on ptys and loopback ports, for other masters",
		RunE: func(cmd *cobra.Command, _ []string) error {
			j := journal.New(newLogger(consoleFormat, zap.InfoLevel))
			defer j.Close()
			return a.simulate(cmd.Context(), j.Event)
		},
	}
}

// An offer is where another master finds a simulated bus.
type offer struct {
	At      string   `json:"at"`
	Devices []string `json:"devices"`
}

func (a *app) simulate(ctx context.Context, events func(scan.Event)) error {
	p, err := project.Read(os.DirFS(a.dir))
	if err != nil {
		return err
	}
	bench, err := sim.New(p, os.DirFS(a.dir), events)
	if err != nil {
		return err
	}
	offers := map[string]offer{}
	for _, bus := range p.Buses {
		var o offer
		if o.At, err = bench.Offer(bus); err != nil {
			return fmt.Errorf("bus %s: %w", bus.Name, err)
		}
		for _, d := range p.DevicesOn(bus) {
			o.Devices = append(o.Devices, describeDevice(d))
		}
		offers[bus.Name] = o
	}
	err = a.print(offers, func(t table) {
		for _, bus := range p.Buses {
			t.row(bus.Name, offers[bus.Name].At, strings.Join(offers[bus.Name].Devices, ", "))
		}
	})
	if err == nil {
		note("To reach them, give a bus in %s its port from above, or name that to takt discover. Ctrl-C ends the simulation.", project.File)
		bench.Run(ctx)
	}
	return err
}

func describeDevice(d *project.Device) string {
	if !d.Model.HasAddress() {
		return d.Name + " (another controller)"
	}
	return fmt.Sprintf("%s (%s, %s, address %d)", d.Name, d.Model.Name, d.Protocol.Name, d.Address)
}
