package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"takt/devices"
	"takt/devices/model"
	"takt/internal/diag"
	"takt/runtime/api"
	"takt/runtime/editor"
	"takt/runtime/project"
	"takt/runtime/scada"
	"takt/scan"
)

func (a *app) tagsCommand() *cobra.Command {
	var lua, modbus bool
	cmd := &cobra.Command{
		Use: "tags [MODEL]", Short: "List the tags of the project, of one of its devices, or of a model",
		Long: "List the tags of the project, of one of its devices, or of a model. The name of a group of signals lists those.\nThe models are " + strings.Join(devices.Names(), ", ") + ".",
		RunE: func(_ *cobra.Command, args []string) error {
			switch {
			case !lua && !modbus:
				return a.listTags(strings.Join(args, ""))
			case len(args) > 0:
				return wrongCall{errors.New("--lua and --modbus are for the whole project; leave out " + args[0])}
			case modbus:
				return a.listMap()
			}
			report, err := editor.Write(a.dir)
			if err != nil {
				return err
			}
			return a.print(report, func(t table) { t.editorReport(report) })
		},
	}
	cmd.Flags().BoolVar(&lua, "lua", false, "write Lua annotations and the schema of takt.yaml into "+editor.Folder+"/, for an editor's completion")
	cmd.Flags().BoolVar(&modbus, "modbus", false, "print the Modbus server's map as CSV")
	cmd.MarkFlagsMutuallyExclusive("lua", "modbus")
	return cmd
}

func (a *app) listMap() error {
	p, err := project.Read(os.DirFS(a.dir))
	switch {
	case err != nil:
		return err
	case p.Serve.Modbus == nil:
		return errors.New("the project has no Modbus server; add one under serve in " + project.File)
	case a.json:
		return a.printJSON(scada.Table(p.Serve.Modbus))
	}
	return scada.WriteCSV(a.out, scada.Table(p.Serve.Modbus))
}

func (t table) editorReport(r editor.Report) {
	for _, name := range r.Written {
		t.row("Wrote " + name)
	}
	for _, advice := range r.Advice {
		t.row(advice)
	}
}

func (a *app) listTags(name string) error {
	tags, err := a.findTags(name)
	if err != nil {
		return err
	}
	return a.print(tags, func(t table) {
		t.row("TAG", "KIND", "TYPE", "UNIT", "ORIGIN", "RANGE")
		for _, tag := range tags {
			limits := scan.Tag{Choices: tag.Choices}
			if tag.Min != nil {
				limits.Min, limits.Max = *tag.Min, *tag.Max
			}
			t.row(tag.Name, tag.Kind, tag.Type, tag.Unit, cmp.Or(tag.Tag, tag.Origin), limits.Range())
		}
	})
}

// label names a tag, with its signal if it has one.
func label(tag, signal string) string { return (&scan.Tag{Name: tag, Signal: signal}).Label() }

// findTags returns the tags and signals of the project, or those of one name.
func (a *app) findTags(name string) ([]api.Tag, error) {
	p, err := project.Read(os.DirFS(a.dir))
	if err == nil && name == "" {
		return api.DescribeAll(p.NewLayout()), nil
	} else if err == nil {
		covers := scan.Matcher(name)
		if signals := slices.DeleteFunc(api.DescribeAll(p.NewLayout()), func(t api.Tag) bool { return t.Tag == "" || !covers(t.Name) }); len(signals) > 0 {
			return signals, nil
		}
	}
	tags, err := deviceTags(name, p, err)
	described := make([]api.Tag, len(tags))
	for i := range tags {
		described[i] = api.Describe(&tags[i])
	}
	return described, err
}

// deviceTags returns the tags of the device or the model of that name.
// A device's are listed despite errors in the project, since such an error sends people here.
func deviceTags(name string, p *project.Project, err error) ([]scan.Tag, error) {
	switch m := devices.Find(name); {
	case name == "":
		return nil, err
	case p != nil && p.Device(name) != nil:
		return p.Device(name).Tags, nil
	case m != nil:
		return modelTags(m, p, err)
	case p != nil && err != nil: // the device may be among the errors
		return nil, err
	}
	return nil, fmt.Errorf("there is no device or model %q%s", name, diag.SuggestOrList(name, slices.Concat(deviceNames(p), devices.Names())))
}

func deviceNames(p *project.Project) (names []string) {
	if p != nil {
		for _, d := range p.Devices {
			names = append(names, d.Name)
		}
	}
	return names
}

// modelTags returns a model's table. Where the project lists the tags, they are those of its devices of that model.
func modelTags(m *model.Model, p *project.Project, problems error) (tags []scan.Tag, err error) {
	if p != nil && slices.Contains(m.Keys, "tags") {
		for _, d := range p.Devices {
			if d.Model == m {
				tags = append(tags, d.Tags...)
			}
		}
	}
	if tags != nil {
		return tags, nil
	}
	for _, point := range m.Default().Points {
		tags = append(tags, point.Tag)
	}
	switch {
	case tags != nil:
		return tags, nil
	case p != nil && problems != nil:
		return nil, problems
	}
	return nil, fmt.Errorf("a %s device has the tags that %s lists for it, and there is no such device here; declare one like this:\ndevices:\n  %s",
		m.Name, project.File, strings.ReplaceAll(m.Page.Example, "\n", "\n  "))
}
