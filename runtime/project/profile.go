package project

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/internal/diag"
	"takt/internal/textfile"
)

// ProfileFolder is the usual place for profiles.
const ProfileFolder = "profiles"

// NotInProfile are the keys that tell one device of a kind from another.
var NotInProfile = []string{"bus", "address", "profile"}

// placeKeys say where in its device a declared tag is.
var placeKeys = []string{"coil", "discrete", "holding", "input", "object"}

// A profileReader reads each file once, however many devices name it.
type profileReader struct {
	files    fs.FS
	profiles map[string]*conf.Included // nil for one that cannot be read
}

// read returns the profile that a device names, which is absent if it names none.
// It is not ok once it has reported why.
func (p profileReader) read(n conf.Node, m *model.Model, allowed []string) (profile conf.Fields, ok bool) {
	if !n.Exists() || !slices.Contains(allowed, n.Key) {
		return conf.Nothing(), true
	}
	file := p.open(n)
	if file == nil {
		return profile, false
	}
	top, problems := file.Use(), n.Problems()
	if top.Exists() && top.IsEmpty() { // as while an editor saves it
		top.Errorf("the profile is empty; it needs at least the key tags")
	}
	profile = top.Fields()
	if named := profile.Get("model"); named.Exists() && !strings.EqualFold(named.String(), m.Name) {
		n.Errorf("%s is for the model %s, and this device has the model %s", top.Key, named.String(), m.Name)
		return profile, false
	}
	own := slices.DeleteFunc(slices.Clone(allowed), func(key string) bool { return slices.Contains(NotInProfile, key) })
	for _, key := range NotInProfile {
		if e := profile.Get(key); e.Exists() {
			e.Errorf("%s belongs to each device in %s; take it out of the profile", key, File)
			own = append(own, key)
		}
	}
	profile.Allow(own...)
	return profile, top.IsMap() && n.Problems() == problems
}

// open returns nil once it has reported why.
func (p profileReader) open(n conf.Node) *conf.Included {
	text, ok := n.Text()
	if !ok {
		return nil
	}
	name, ok := profileName(text)
	if !ok {
		n.Errorf("%q cannot be a profile; that is a .yaml file of its own in the project's folder, as in %s/meter.yaml", text, ProfileFolder)
		return nil
	}
	if file, known := p.profiles[name]; known {
		return file
	}
	p.profiles[name] = nil
	switch content, err := textfile.Read(p.files, name); {
	case errors.Is(err, fs.ErrNotExist):
		neighbours, _ := fs.Glob(p.files, path.Join(path.Dir(name), "*.yaml"))
		usual, _ := fs.Glob(p.files, ProfileFolder+"/*.yaml")
		n.Errorf("there is no file %s%s", name, diag.Suggest(name, append(neighbours, usual...)))
	case err != nil:
		n.Errorf("%s: %v", name, err)
	default:
		p.profiles[name] = n.Include(name, content)
	}
	return p.profiles[name]
}

// profileName takes only what --watch and the page's editor can reach.
func profileName(text string) (name string, ok bool) {
	name = path.Clean(strings.ReplaceAll(strings.TrimSpace(text), `\`, "/"))
	return name, fs.ValidPath(name) && path.Ext(name) == ".yaml" && name != File && !strings.Contains("/"+name, "/.") && !strings.Contains(name, ":")
}

// ProfileFiles lists the profiles that a project names, even if it has errors.
func ProfileFiles(files fs.FS) (names []string) {
	text, _ := textfile.Read(files, File) // without it, there are none
	for _, device := range conf.Parse(File, text, new(diag.List)).Fields().Get("devices").Entries() {
		if name, ok := profileName(device.Fields().Get("profile").String()); ok {
			names = append(names, name)
		}
	}
	return names
}

// withProfile returns a device's keys, and those of its profile that it does not give itself.
func withProfile(device, profile conf.Fields) conf.Fields {
	return device.Over(profile.Node, func(own, base conf.Node) conf.Node {
		if own.Key == "tags" {
			return own.Over(base, overrideTag)
		}
		return own
	}).Fields()
}

// overrideTag changes single keys of a profile's tag. A tag with a place of its own is another
// value, to which the profile's type and scale would not apply.
func overrideTag(own, base conf.Node) conf.Node {
	if slices.ContainsFunc(own.Entries(), func(e conf.Node) bool { return slices.Contains(placeKeys, e.Key) }) {
		return own
	}
	return own.Over(base, func(own, _ conf.Node) conf.Node { return own })
}
