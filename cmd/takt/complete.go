package main

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"takt/devices"
	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/project"
	"takt/scan"
)

// complete lets the shell complete a command's arguments, by what its usage line calls them.
func (a *app) complete(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var words []string
	switch placeholder(cmd.Use, len(args)) {
	case "FILE":
		return nil, cobra.ShellCompDirectiveDefault
	case "DIR":
		return nil, cobra.ShellCompDirectiveFilterDirs
	case "TAG":
		words = a.names(cmd.Context()).tagsFor(cmd.Name())
	case "VALUE":
		words = a.names(cmd.Context()).valuesOf(args[0])
	case "BUS":
		words = a.names(cmd.Context()).buses
	case "DEVICE":
		words = a.names(cmd.Context()).devices
	case "PROGRAM":
		words = a.names(cmd.Context()).programs
	case "LOG":
		words = a.logNames()
	case "MODEL":
		words = slices.Concat(a.names(cmd.Context()).devices, devices.Names())
	}
	return slices.DeleteFunc(words, func(word string) bool { return !strings.HasPrefix(word, typed) }), cobra.ShellCompDirectiveNoFileComp
}

// placeholder returns what a usage line such as "why TAG [FILE]" calls an argument, or "" past the last.
func placeholder(use string, arg int) string {
	words := strings.Fields(use)[1:]
	if strings.Contains(use, "...") {
		arg = min(arg, len(words)-1)
	}
	if arg >= len(words) {
		return ""
	}
	return strings.Trim(words[arg], "[].")
}

// names are what a project declares.
type names struct {
	tags                     []api.Tag
	buses, devices, programs []string
}

// names come from the running controller, or else from the files. A shell has no place for an error.
func (a *app) names(ctx context.Context) names {
	if n, err := a.runningNames(ctx); err == nil || a.at != "" {
		return n
	}
	if p, _ := project.Read(os.DirFS(a.dir)); p != nil {
		return declaredNames(p)
	}
	return names{}
}

func (a *app) runningNames(ctx context.Context) (n names, err error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	var s controller.Status
	client, err := a.client()
	if err == nil {
		err = client.Do(ctx, http.MethodGet, "/status", nil, &s)
	}
	if err == nil {
		err = client.Do(ctx, http.MethodGet, "/tags", nil, &n.tags)
	}
	n.buses, n.devices, n.programs = slices.Sorted(maps.Keys(s.Buses)), slices.Sorted(maps.Keys(s.Devices)), slices.Sorted(maps.Keys(s.Programs))
	return n, err
}

func declaredNames(p *project.Project) (n names) {
	n.tags = api.DescribeAll(p.NewLayout())
	for _, bus := range p.Buses {
		n.buses = append(n.buses, bus.Name)
	}
	n.devices = deviceNames(p)
	for _, program := range p.Programs {
		n.programs = append(n.programs, program.Name)
	}
	return n
}

func (n names) tagsFor(command string) (words []string) {
	for _, t := range n.tags {
		if takes(command, t) {
			words = append(words, cobra.CompletionWithDesc(t.Name, cmp.Or(t.Help, t.Tag)))
		}
	}
	return words
}

func takes(command string, t api.Tag) bool {
	is := func(kind scan.Kind) bool { return t.Kind == kind.String() }
	switch command {
	case "set":
		return !is(scan.InputTag) && !is(scan.CommandTag) && !t.Locked
	case "call":
		return is(scan.CommandTag) && !t.Locked
	case "force", "unforce":
		return (is(scan.InputTag) || is(scan.OutputTag)) && !strings.HasPrefix(cmp.Or(t.Tag, t.Name), "sys.")
	}
	return !is(scan.CommandTag)
}

func (n names) valuesOf(tag string) []string {
	switch i := slices.IndexFunc(n.tags, func(t api.Tag) bool { return t.Name == tag }); {
	case i < 0:
		return nil
	case n.tags[i].Type == scan.Bool.String():
		return []string{"false", "true"}
	default:
		return slices.Clone(n.tags[i].Choices)
	}
}
