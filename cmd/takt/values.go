package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"takt/internal/stored"
	"takt/internal/textfile"
	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/scan"
)

func (a *app) getCommand() *cobra.Command {
	var file string
	cmd := a.live("get TAG...", "Read tags, groups, patterns with *, or programs' variables", func(ctx context.Context, c api.Client, names []string) error {
		if file != "" {
			return a.saveGroup(ctx, c, names, file)
		}
		return a.exchangeReadings(ctx, c, http.MethodGet, "/values?"+url.Values{"tag": names}.Encode(), nil)
	})
	cmd.Flags().StringVar(&file, "file", "", "save a group of memory, such as a recipe, in `FILE`")
	return cmd
}

func (a *app) saveGroup(ctx context.Context, c api.Client, names []string, file string) error {
	if len(names) > 1 {
		return wrongCall{errors.New("a file holds one group; name only that, as in takt get 'mem.recipes[1]' --file bread.yaml")}
	}
	var saved controller.GroupFile
	if err := c.Do(ctx, http.MethodGet, "/groups/"+url.PathEscape(names[0]), nil, &saved); err != nil {
		return err
	}
	if err := replaceFile(file, saved.Text); err != nil {
		return err
	}
	return a.print(saved, func(t table) { t.row(names[0] + " is saved in " + file) })
}

// replaceFile keeps the old content if the new cannot be written. It writes through a link or a device.
func replaceFile(file, text string) error {
	if old, err := os.Lstat(file); err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(file, []byte(text), 0o644)
	}
	if old, err := os.ReadFile(file); err == nil && len(old) > 0 && !strings.Contains(string(old), "# The values of ") {
		return fmt.Errorf("%s exists, and is no file that takt get has saved; choose another name, or delete it first", file)
	}
	draft, err := stored.NewDraft(file, []byte(text), 0o644)
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w", file, cmp.Or(errors.Unwrap(err), err))
	}
	defer draft.Discard()
	return draft.Commit()
}

func (a *app) setCommand() *cobra.Command {
	var file controller.GroupFile
	cmd := a.live("set TAG [VALUE]", "Write memory, a setting, or an output that no program drives", func(ctx context.Context, c api.Client, args []string) error {
		if file.Name == "" {
			return a.exchangeReadings(ctx, c, http.MethodPut, "/values/"+url.PathEscape(args[0]), api.Write{Text: &args[1]})
		}
		var err error
		if file.Text, err = textfile.Read(os.DirFS(filepath.Dir(file.Name)), filepath.Base(file.Name)); err != nil {
			return fmt.Errorf("%s cannot be read: %w", file.Name, err)
		}
		return a.exchangeReadings(ctx, c, http.MethodPut, "/groups/"+url.PathEscape(args[0]), file)
	})
	cmd.Flags().StringVar(&file.Name, "file", "", "load a group of memory, such as a recipe, from `FILE`")
	cmd.Flags().BoolVar(&file.Partial, "partial", false, "with --file: keep the values that the file does not have")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		call := *cmd
		if call.Use = "set TAG VALUE"; file.Name != "" {
			call.Use, call.Example = "set GROUP", "  takt set 'mem.recipes[1]' --file bread.yaml"
		}
		return checkArguments(&call, args)
	}
	return cmd
}

func (a *app) exchangeReadings(ctx context.Context, c api.Client, method, path string, body any) error {
	var readings map[string]controller.Reading
	if err := c.Do(ctx, method, path, body, &readings); err != nil {
		return err
	}
	return a.print(readings, func(t table) {
		for _, name := range slices.SortedFunc(maps.Keys(readings), scan.CompareNames) {
			if r := readings[name]; r.Tag != "" {
				t.row(name, showReading(r), r.Tag)
			} else {
				t.row(name, showReading(r))
			}
		}
	})
}
