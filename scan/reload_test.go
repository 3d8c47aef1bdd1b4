package scan

import (
	"errors"
	"testing"
)

func (r *rig) reload(tags []Tag, tasks ...Task) Request {
	return Request{Action: Reload, Version: &Version{Layout: r.layout.Next(tags), Tasks: tasks}}
}

func TestFailedTrialLeavesNoTrace(t *testing.T) {
	r, trace := newRig(t, testTags()), ""
	step := func(name string, err error, tag string, v any) Task {
		return r.task(name[:1], func(c *Cycle) error {
			trace += name + " "
			c.Log(Info, name)
			return errors.Join(r.write(c, tag, v), err)
		}, tag)
	}
	first, last := step("a", nil, "mem.n", 1), step("d", nil, "e.lamp", true)
	r.start(first, step("b", nil, "d.valve", true), step("c", nil, "d.speed", 5), last)
	r.step("d.valve=true d.speed=5 e.lamp=true")

	trace = ""
	edited := with(testTags(), "d.level", func(t *Tag) { t.Initial = Number(50) })
	r.step("", r.reload(edited, first, step("b2", nil, "d.valve", false), step("c2", errors.New("boom"), "d.speed", 6), last))
	if err := r.out.Replies[0].Err; err == nil || trace != "a b2 c2 b c d " {
		t.Errorf("%v; ran %s", err, trace)
	}
	r.expectEvents("info a: a\ninfo b: b\ninfo c: c\ninfo d: d")

	trace = ""
	r.step("d.level=50 d.valve=false d.speed=6", r.reload(edited, first, step("b2", nil, "d.valve", false), step("c2", nil, "d.speed", 6), last))
	r.step("")
	if trace != "a b2 c2 d a b2 c2 d " {
		t.Errorf("ran %s", trace)
	}
}

func TestWhatNoProgramDrivesAnyMoreIsLetGo(t *testing.T) {
	r := newRig(t, testTags())
	r.start(r.task("a", func(c *Cycle) error {
		c.Alarm("hot")
		if !c.Sample(FirstScanTag).Value.Bool() {
			return nil // so the lamp may be one that it writes only now and then
		}
		return errors.Join(r.write(c, "d.valve", true), r.write(c, "d.level", 1), r.write(c, "e.lamp", true))
	}, "d.valve", "d.level"))
	r.step("d.valve=true d.level=1 e.lamp=true")

	idle := r.task("a", func(c *Cycle) error { c.Alarm("hot"); return nil })
	idle.Reaches = []ID{r.id("e.lamp")}
	r.step("d.valve=false d.level=-", r.reload(testTags(), idle))
	r.step("e.lamp=false", r.reload(testTags()))
	r.expectEvents("alarm cleared a: hot\nreload controller: a new version runs")
}

func TestASettingThatIsLetGoReadsAsTheDeviceHasIt(t *testing.T) {
	r := newRig(t, with(testTags(), "d.level", func(t *Tag) { t.Initial = Number(5) }))
	var seen Value
	look := func(c *Cycle) (err error) {
		seen, err = c.Read(r.id("d.level"))
		return err
	}
	r.report("d.level", 1, Good, 0)
	r.start(r.task("a", look))
	r.step("d.level=5")
	r.report("d.level", 5, Good, 1)
	if r.step("d.level=-", r.reload(testTags(), r.task("a", look))); seen != Number(5) {
		t.Errorf("the program read %v, as good", seen)
	}
}

func TestMemoryAcrossReloads(t *testing.T) {
	r := newRig(t, testTags())
	r.start()
	apply := func(tags []Tag) {
		request := r.reload(tags)
		r.layout = request.Version.Layout
		r.step("", request)
	}
	r.step("", Request{Action: Set, Tag: r.id("mem.n"), Value: Number(7)})
	apply(append([]Tag{{Name: "mem.new", Kind: MemoryTag, Type: Text, Initial: TextValue("x")}}, testTags()...))
	r.expect("mem.n", 7)
	r.expect("mem.new", "x")
	apply(with(testTags(), "mem.n", func(t *Tag) { t.Initial = Number(3) }))
	r.expect("mem.n", 3)
	gone := r.id("mem.n")
	apply(with(testTags(), "mem.n", func(t *Tag) { t.Type = Bool }))
	r.expect("mem.n", false)
	if r.step("", Request{Action: Set, Tag: gone, Value: Number(1)}); r.out.Replies[0].Err == nil {
		t.Error("a removed tag was set")
	}
}

func TestOnlyAnEditClearsAFault(t *testing.T) {
	r := newRig(t, testTags())
	r.start(r.task("a", func(*Cycle) error { return errors.New("boom") }))
	r.step("")
	same := r.task("a", func(*Cycle) error { return nil })
	same.Edited = false
	r.step("", r.reload(testTags(), same))
	r.expectStates("faulted")
	r.step("", r.reload(testTags(), r.task("a", func(*Cycle) error { return nil })))
	r.expectStates("running")
}

func TestNewSafeValueAppliesWhileStopped(t *testing.T) {
	r := newRig(t, testTags())
	r.start()
	r.step("", Request{Action: Stop})
	r.step("d.speed=9", r.reload(with(testTags(), "d.speed", func(t *Tag) { t.Safe = Number(9) })))
}
