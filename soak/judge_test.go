//go:build soak

package soak

import (
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/project"
	"takt/scan"
)

// A judge knows what each value may be while its quality is good.
type judge struct {
	*running
	devices []*project.Device
	ranges  map[string][2]float64
	exact   map[string]scan.Value
	parts   float64
	shell   *api.Client  // that counted them
	stored  atomic.Int64 // the count that even a new shell must have
	judged  int

	assigned  map[string]bool // settings that only the recipe gives their values
	cycle     float64
	hasRecipe bool // the present core has loaded it
}

func newJudge(c *running, p *project.Project) *judge {
	j := &judge{running: c, devices: p.Devices, exact: map[string]scan.Value{}, ranges: map[string][2]float64{
		"cell.gross": {0, 34}, "ram.position": {100, 6000}, "counter.value": {0, 1000},
	}}
	c.await("the first part", func() bool { return c.number("mem.parts") > 0 }) // by then the recipe is loaded
	first := c.values("tag=*")
	for _, d := range p.Devices {
		for i, point := range d.Points {
			if name := d.Tags[i].Name; point.Kind == scan.SettingTag && !point.Unkept && first[name].Quality == "good" {
				j.exact[name] = first[name].Value
			}
		}
	}
	build, err := project.Load(os.DirFS(c.dir), nil)
	must(c.t, err)
	j.assigned = map[string]bool{}
	for _, setting := range build.Set.Settings() {
		j.assigned[setting.Tag] = true
	}
	for name, value := range steady {
		j.exact[name] = scan.Number(value)
	}
	j.exact["self.oil"] = j.exact["meter.b.value"]
	return j
}

func (j *judge) look() {
	shell := j.client.Load()
	readings := j.values("tag=*")
	j.followRecipe(readings)
	for name, r := range readings {
		want, isExact := j.exact[name]
		limits, isRanged := j.ranges[name]
		if r.Quality != "good" || !isExact && !isRanged || j.assigned[name] && !j.hasRecipe {
			continue
		}
		if j.judged++; isExact && r.Value != want || isRanged && (r.Value.Float() < limits[0] || r.Value.Float() > limits[1]) {
			j.note(fmt.Sprint("WRONG ", name))
			j.t.Errorf("%s is %v, and good", name, r.Value)
		}
	}
	if parts, shown := readings["mem.parts"]; shown && shell == j.client.Load() {
		j.count(parts.Value.Float(), shell)
	}
}

// followRecipe allows for a new core, which cannot put back what a device has lost until the recipe has run.
func (j *judge) followRecipe(readings map[string]controller.Reading) {
	if cycle := readings["sys.cycle"]; cycle.Quality == "good" {
		j.hasRecipe, j.cycle = j.hasRecipe && cycle.Value.Float() >= j.cycle, cycle.Value.Float()
	}
	j.hasRecipe = j.hasRecipe || readings["sys.programs.recipe.running"].Value.Bool() && readings["ram.cam1.active"].Value.Bool()
}

// count lets a shell that was killed lose only what it had no time, or no room, to store.
func (j *judge) count(parts float64, shell *api.Client) {
	if shell != j.shell {
		j.shell, j.parts = shell, float64(j.stored.Load())
	}
	if parts < j.parts {
		j.t.Errorf("the count of parts went back from %v to %v", j.parts, parts)
	}
	j.parts = parts
}

// rest is for a calm controller, and lasts longer than retain_within.
func (j *judge) rest() {
	parts := j.number("mem.parts")
	time.Sleep(2 * time.Second)
	j.stored.Store(int64(parts))
}

// compareSettings reads every setting from the devices anew.
func (j *judge) compareSettings() {
	for _, d := range j.devices {
		if out, err := j.command("backup", d.Name, "-").CombinedOutput(); err != nil {
			j.t.Errorf("%v\n%s", err, out)
		}
	}
	j.await("every setting as it was", func() bool {
		readings := j.values("tag=*")
		for name, want := range j.exact {
			if r := readings[name]; r.Quality != "good" || r.Value != want {
				return false
			}
		}
		return true
	})
}
