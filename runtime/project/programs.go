package project

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/programs"
)

func (p *Project) readPrograms(list conf.Node) {
	for _, item := range list.Items() {
		spec, file := programs.Spec{Every: p.Cycle}, item
		if item.IsMap() {
			keys := item.Fields().Allow("file", "every")
			file = keys.Need("file", "main.lua")
			if spec.Every = keys.Get("every").Duration(p.Cycle, p.Cycle, 24*time.Hour); spec.Every%p.Cycle != 0 {
				keys.Get("every").Errorf("every must be a multiple of the cycle, %v", p.Cycle)
			}
		}
		name, ok := file.Text()
		spec.File = path.Clean(strings.ReplaceAll(name, `\`, "/"))
		spec.Name = strings.TrimSuffix(path.Base(spec.File), ".lua")
		if ok && p.checkProgram(file, spec) {
			p.Programs = append(p.Programs, spec)
		}
	}
}

func (p *Project) checkProgram(n conf.Node, spec programs.Spec) bool {
	switch _, err := fs.Stat(p.files, spec.File); {
	case !fs.ValidPath(spec.File) || path.Ext(spec.File) != ".lua":
		n.Errorf("%q must be a .lua file inside the project's folder", spec.File)
	case errors.Is(err, fs.ErrNotExist):
		neighbours, _ := fs.Glob(p.files, path.Join(path.Dir(spec.File), "*.lua"))
		n.Errorf("there is no file %s%s", spec.File, diag.Suggest(spec.File, neighbours))
	case strings.ContainsAny(spec.Name, ".[]*") || spec.Name == "":
		n.Errorf("a program is named after its file, and %q cannot be a name; use letters, digits, - and _", spec.Name)
	case slices.ContainsFunc(p.Programs, func(other programs.Spec) bool { return other.Name == spec.Name }):
		n.Errorf("there are two programs called %s; rename one file", spec.Name)
	case spec.Name == "mem" || spec.Name == "sys":
		n.Errorf("a program cannot be called %s, which is a prefix of tags; rename the file", spec.Name)
	case len(p.Programs) == maxPrograms:
		n.Errorf("a project has at most %d programs", maxPrograms)
	default:
		return true
	}
	return false
}
