// Package editor writes the files by which an outside editor completes and checks a project:
// annotations for the Lua language server, and JSON Schemas for takt.yaml, panel.yaml and profiles.
package editor

import (
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"takt/internal/stored"
	"takt/runtime/project"
)

// Folder holds the generated files. It is hidden, so that nothing in it is watched or taken for
// a program, and apart from the controller's data, so that it can be committed.
const Folder = ".editor"

const (
	schemaFile = Folder + "/takt.schema.json"
	logsFile   = Folder + "/logs.lua"
	luarcFile  = ".luarc.json"
)

var (
	//go:embed globals.lua
	globals []byte
	//go:embed luarc.json
	luarc []byte
)

// A Report says what Write did, and what it left to the user.
type Report struct {
	Written []string `json:"written"`
	Advice  []string `json:"advice,omitempty"`
}

// Write brings Folder up to date with the project in dir, and adds the Lua language server's
// settings if there are none. It changes no file of the user's.
func Write(dir string) (Report, error) {
	p, err := project.Read(os.DirFS(dir))
	if err != nil {
		return Report{}, err
	}
	schema, err := projectSchema().encode()
	if err != nil {
		return Report{}, err
	}
	files := []file{
		{Folder + "/tags.lua", annotateTags(p.NewLayout(), instancesOf(p)...)},
		{Folder + "/blocks.lua", annotateBlocks()},
		{Folder + "/globals.lua", globals},
		{schemaFile, schema},
	}
	if _, err := os.Stat(filepath.Join(dir, logsFile)); err == nil || len(p.Logs) > 0 {
		files = append(files, file{logsFile, annotateLogs(p.Logs)})
	}
	var report Report
	for _, optional := range []func(dir string) ([]file, []string, error){profileFiles, panelFiles} {
		more, advice, err := optional(dir)
		if err != nil {
			return Report{}, err
		}
		files, report.Advice = append(files, more...), append(report.Advice, advice...)
	}
	if settings := findLuarc(dir); settings == "" {
		files = append(files, file{luarcFile, luarc})
	} else if !mentions(dir, settings, Folder) {
		report.Advice = append(report.Advice, fmt.Sprintf("%s is left as it is; add %q to its workspace.library", settings, Folder))
	}
	if !mentions(dir, project.File, "$schema") {
		report.Advice = append(report.Advice, fmt.Sprintf("For completion in %s, begin it with: # yaml-language-server: $schema=%s", project.File, schemaFile))
	}
	for _, f := range files {
		if err := f.write(dir); err != nil {
			return report, fmt.Errorf("%s cannot be written: %w", f.name, err)
		}
		report.Written = append(report.Written, f.name)
	}
	return report, nil
}

// findLuarc returns the name of the language server's settings, or "".
func findLuarc(dir string) string {
	for _, name := range []string{luarcFile, ".luarc.jsonc"} {
		if _, err := os.Lstat(filepath.Join(dir, name)); !errors.Is(err, fs.ErrNotExist) {
			return name
		}
	}
	return ""
}

func mentions(dir, name, word string) bool {
	text, err := os.ReadFile(filepath.Join(dir, name))
	return err == nil && strings.Contains(string(text), word)
}

type file struct {
	name string
	data []byte
}

// write takes one step, since a language server reads a file as soon as it changes.
func (f file) write(dir string) error {
	path := filepath.Join(dir, f.name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	draft, err := stored.NewDraft(path, f.data, 0o644)
	if err != nil {
		return err
	}
	defer draft.Discard()
	return draft.Commit()
}
