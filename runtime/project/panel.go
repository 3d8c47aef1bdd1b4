package project

import (
	"errors"
	"io/fs"
	"maps"
	"sync"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/runtime/internal/panel"
)

// Panel returns the operator's panel: the project's own, or else one that only shows.
func (b *Build) Panel() *panel.Panel { return b.panel() }

// TileReference returns the manual's page on the tiles of a panel.
func TileReference() string { return panel.Reference() }

// Logic returns the sources without those of the panel, which neither the scan nor a recording needs.
func (b *Build) Logic() textfile.Folder { return b.logic }

// readPanel comes after all other sources have been read. A project may be older than panels,
// and have a file of that name for another purpose. That must neither stop it nor be shown to viewers.
func (b *Build) readPanel(files fs.FS, running *Build) (diag.Warnings, error) {
	p := b.forPanel(files)
	b.logic, b.panel = maps.Clone(b.Sources), sync.OnceValue(func() *panel.Panel { return panel.Default(p) })
	if _, isProfile := b.Sources[panel.File]; isProfile {
		return nil, nil
	}
	text, err := textfile.Read(files, panel.File)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case !panel.Resembles(text) && (running == nil || len(running.panelFiles()) == 0):
		delete(b.Sources, panel.File)
		return notAPanel(text, err), nil
	case err != nil:
		return nil, diag.Problem{File: panel.File, Message: err.Error()}
	}
	own, warnings, err := panel.Read(text, p)
	b.panel = func() *panel.Panel { return own }
	return warnings, err
}

// SamePanel reports whether two builds have the same panel.yaml and the same drawings.
func (b *Build) SamePanel(other *Build) bool { return maps.Equal(b.panelFiles(), other.panelFiles()) }

func (b *Build) panelFiles() textfile.Folder {
	files := maps.Clone(b.Sources)
	for name := range b.logic {
		delete(files, name)
	}
	return files
}

func notAPanel(text string, unreadable error) (w diag.Warnings) {
	why := "it has no pages with tiles"
	if unreadable != nil {
		why = unreadable.Error()
	}
	w.Addf(panel.File, 1, "this file is not used as the operator's panel: %s", why)
	return w.Report(textfile.Folder{panel.File: text})
}

func (b *Build) forPanel(files fs.FS) panel.Project {
	logs, archived := map[string][]panel.Point{}, map[string]bool{}
	for _, log := range b.Logs {
		for _, c := range log.Columns {
			logs[log.Name] = append(logs[log.Name], panel.Point{Name: c.Name, Label: c.Name, Type: c.Type.String(), Unit: c.Unit})
		}
	}
	for _, t := range b.Archive.Tags {
		archived[t.Tag] = true
	}
	return panel.Project{Files: files, Cycle: b.Cycle, Layout: b.Layout, Programs: b.Set, Logs: logs, Archived: func(tag string) bool { return archived[tag] }}
}
