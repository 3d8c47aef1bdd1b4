package project

import (
	"errors"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/programs"
)

func (p *Project) readPrograms(list conf.Node) {
	for _, item := range list.Items() {
		spec, file, keys := programs.Spec{Every: p.Cycle}, item, conf.Nothing()
		if item.IsMap() {
			keys = item.Fields().Allow("file", "every", "name", "tags", "with")
			file = keys.Need("file", "main.lua")
			if spec.Every = keys.Get("every").Duration(p.Cycle, p.Cycle, 24*time.Hour); spec.Every%p.Cycle != 0 {
				keys.Get("every").Errorf("every must be a multiple of the cycle, %v", p.Cycle)
			}
		}
		name, ok := file.Text()
		spec.File = path.Clean(strings.ReplaceAll(name, `\`, "/"))
		spec.Name = strings.TrimSuffix(path.Base(spec.File), ".lua")
		if own := keys.Get("name"); own.Exists() {
			spec.Name = own.String()
			ok = p.checkOwnName(own, spec.Name) && ok
		}
		if !ok || !p.checkProgram(file, spec) {
			continue
		}
		p.Programs = append(p.Programs, spec)
		if tags, with := keys.Get("tags"), keys.Get("with"); tags.Exists() || with.Exists() {
			p.instances = append(p.instances, instance{spec.Name, tags, with})
		}
	}
}

var programName = regexp.MustCompile(`^\w[\w-]{0,63}$`)

func (p *Project) checkOwnName(n conf.Node, name string) bool {
	switch {
	case n.IsEmpty() || n.IsMap() || n.IsList(): // it has been reported
	case !programName.MatchString(name):
		n.Errorf("%q cannot be the name of a program; use up to 64 letters, digits, - and _", name)
	case name == "mem" || name == "sys" || p.Device(name) != nil:
		n.Errorf("a program cannot be called %s, which is a prefix of tags; choose another name", name)
	case p.hasProgram(name):
		n.Errorf("there are two programs called %s; give each a name of its own", name)
	default:
		return true
	}
	return false
}

func (p *Project) hasProgram(name string) bool {
	return slices.ContainsFunc(p.Programs, func(s programs.Spec) bool { return s.Name == name })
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
	case p.hasProgram(spec.Name):
		n.Errorf("there are two programs called %s; rename one file, or give each a name, as in {file: %s, name: %[1]s2}", spec.Name, spec.File)
	case spec.Name == "mem" || spec.Name == "sys":
		n.Errorf("a program cannot be called %s, which is a prefix of tags; rename the file", spec.Name)
	case len(p.Programs) == maxPrograms:
		n.Errorf("a project has at most %d programs", maxPrograms)
	default:
		return true
	}
	return false
}
