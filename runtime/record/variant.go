package record

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
	"time"

	"takt/programs"
	"takt/scan"
)

// A Difference is the first time that a tag, a command or a program did otherwise than recorded.
type Difference struct {
	Name     string    `json:"name"`
	Cycle    uint64    `json:"cycle"`
	Time     time.Time `json:"time"`
	Recorded string    `json:"recorded"`
	Edited   string    `json:"edited"`
	Signal   string    `json:"signal,omitempty"`
}

// A variant is edited logic on the recorded inputs. It comes in by a reload, as it would on the
// machine, and from then on takes the place of every recorded one.
type variant struct {
	*player
	files  fs.FS
	from   uint64
	edited bool
	out    *scan.Output // nil before the edit
}

func newVariant(c checkpoint, files fs.FS, from uint64) (v *variant, err error) {
	v = &variant{files: files, from: from, edited: c.Engine.Cycles == 0 && from <= 1}
	if v.edited {
		c.Version.Edition = latestEdition
	} else {
		files = c.Version.Sources
	}
	v.player, err = newPlayer(c, files)
	return v, err
}

// prepare comes before the recorded logic's own turn, and run after it.
func (v *variant) prepare(c *cycle, recorded *player) {
	if c.number < v.from {
		return
	}
	if v.version != recorded.version {
		v.version = recorded.version
		v.mapNames()
	}
	v.take(c)
	v.settle(recorded)
}

func (v *variant) run(c *cycle, recorded *player) (err error) {
	if c.number < v.from {
		_, err = v.repeat(c)
		return err
	}
	var files fs.FS
	reload := *cmp.Or(c.reload, new(version))
	reload.Edition, reload.Reset = latestEdition, nil // the edit may lack those variables
	isEdit, anew := !v.edited || reload.Cold != nil, v.connectedAnew(recorded)
	if isEdit || anew != nil {
		files, v.edited = v.files, true
	}
	var refused error
	if v.out, refused, err = v.player.run(files, &reload, anew); refused != nil && isEdit {
		return fmt.Errorf("the edit would have been refused in cycle %d: %w", c.number, programs.Refusal(refused))
	} else if files != nil {
		v.mapNames()
	}
	return err
}

// connectedAnew returns the devices' tags that a recorded reload has just brought or moved. They begin
// anew for the edit too, so that a program waits for its device as it did on the machine.
func (v *variant) connectedAnew(recorded *player) (names []string) {
	if v.version == recorded.version {
		return nil
	}
	for _, name := range recorded.version.Names[min(len(v.version.Names), len(recorded.version.Names)):] {
		if id, exists := v.build.Layout.Find(name); exists && v.build.Layout.Tag(id).Wiring != "" {
			names = append(names, name)
		}
	}
	return names
}

// settle lets a device finish with a write when it did so in the recording. The writes' own
// numbers drift apart as soon as the edit makes one more.
func (v *variant) settle(recorded *player) {
	for i := range v.in.Updates {
		u := &v.in.Updates[i]
		if u.Settled == 0 {
			continue
		}
		id, _ := recorded.build.Layout.Find(v.build.Layout.Tag(u.Tag).Name)
		if pending := recorded.engine.Pending(id); pending != 0 && u.Settled >= pending {
			u.Settled = math.MaxUint64
		} else {
			u.Settled = 0
		}
	}
}

// compare adds what differs for the first time.
func (v *variant) compare(found []Difference, c *cycle, recorded *player, out *scan.Output) []Difference {
	if v.out == nil {
		return found
	}
	note := func(name, was, is string) {
		if was != is && !slices.ContainsFunc(found, func(d Difference) bool { return d.Name == name }) {
			d := Difference{Name: name, Cycle: c.number, Time: c.Clock, Recorded: was, Edited: is}
			if id, isTag := recorded.build.Layout.Find(name); isTag {
				d.Signal = recorded.build.Layout.Tag(id).Signal
			}
			found = append(found, d)
		}
	}
	v.compareTags(recorded.build.Layout, out, recorded, note)
	v.compareTags(v.build.Layout, v.out, recorded, note)
	was, is := deeds(recorded, out), deeds(v.player, v.out)
	for _, d := range slices.Concat(was, is) {
		note(d.name, d.among(was), d.among(is))
	}
	return found
}

func (v *variant) compareTags(layout *scan.Layout, out *scan.Output, recorded *player, note func(name, was, is string)) {
	for _, id := range out.Changed {
		if int(id) >= layout.Len() || layout.Tag(id).Kind == scan.InputTag {
			continue
		}
		name := layout.Tag(id).Name
		theirs, existed := recorded.build.Layout.Find(name)
		if ours, exists := v.build.Layout.Find(name); existed && exists {
			if was, is := recorded.engine.Sample(theirs).Value, v.engine.Sample(ours).Value; was != is {
				note(name, was.String(), is.String())
			}
		}
	}
}

// A deed is a command or a fault, which no tag's value shows.
type deed struct{ name, what, otherwise string }

func deeds(p *player, out *scan.Output) (all []deed) {
	for _, w := range out.Writes {
		if t := p.build.Layout.Tag(w.Tag); t.Kind == scan.CommandTag {
			all = append(all, deed{t.Name, strings.TrimSuffix("sent with "+w.Value.String(), " with -"), "not sent"})
		}
	}
	for _, e := range out.Events {
		if e.Kind == scan.Faulted {
			all = append(all, deed{"program " + e.Source, "faulted", "no fault"})
		}
	}
	return all
}

func (d deed) among(all []deed) string {
	var whats []string
	for _, other := range all {
		if other.name == d.name {
			whats = append(whats, other.what)
		}
	}
	return cmp.Or(strings.Join(whats, ", "), d.otherwise)
}
