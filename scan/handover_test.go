package scan

import (
	"errors"
	"slices"
	"testing"
)

const running = "sys.programs.p.running"

func handoverTags() []Tag {
	return append(with(testTags(), "mem.n", func(t *Tag) { t.Safe = Number(-1) }), RunningTag("p"))
}

func (r *rig) counter() Task {
	return r.task("p", func(c *Cycle) error {
		if !c.Sample(r.id(running)).Value.Bool() {
			return errors.New("a program runs in its own eyes")
		}
		return r.write(c, "mem.n", c.Sample(r.id("mem.n")).Value.Float()+2)
	}, "mem.n")
}

func TestASafeValueWinsOverARetainedOne(t *testing.T) {
	r := newRig(t, handoverTags())
	r.engine = NewEngine(Version{Layout: r.layout, Tasks: []Task{r.counter()}, Retained: []Assignment{{r.id("mem.n"), Number(50)}}})
	r.step("")
	r.expect("mem.n", 1)
	r.engine.Halt()
	r.expect("mem.n", -1)
	r.expect(running, false)
}

func TestSingleStepsFindSafeMemoryAsTheyLeftIt(t *testing.T) {
	r := newRig(t, handoverTags())
	r.start(r.counter())
	r.step("")
	r.step("", Request{Action: Stop})
	for _, want := range []float64{1, 3} {
		r.step("", Request{Action: RunOnce})
		if got := r.out.Replies[0].Outputs; !slices.Equal(got, []Assignment{{r.id("mem.n"), Number(want)}}) {
			t.Errorf("the step wanted %v, not %v", got, want)
		}
		r.expect("mem.n", -1)
		r.expect(running, false)
	}
}

func TestASnapshotWithoutTheProgramsTagsGainsThem(t *testing.T) {
	r := newRig(t, handoverTags())
	r.start(r.counter())
	r.step("")
	saved := r.engine.Save()()
	saved.Tags = slices.DeleteFunc(saved.Tags, func(t TagState) bool { return t.Name == running })
	var err error
	if r.engine, err = Restore(Version{Layout: r.layout, Tasks: []Task{r.counter()}}, saved); err != nil {
		t.Fatal(err)
	}
	r.step("")
	r.expect("mem.n", 3)
	r.expect(running, true)
}

func TestAReloadNamesTheResultsThatTheFirstReleaseGotWrong(t *testing.T) {
	enum := func(choices ...string) Tag { return Tag{Name: "mem.x", Kind: MemoryTag, Type: Enum, Choices: choices} }
	for want, next := range map[string]Tag{
		"": enum("c", "b"),
		"an enum kept a choice that a reload had removed":      enum("a", "c"),
		"memory lost its value when a reload changed its type": {Name: "mem.x", Kind: MemoryTag, Type: Text},
	} {
		r := newRig(t, []Tag{enum("a", "b")})
		r.start()
		r.step("", Request{Action: Set, Tag: r.id("mem.x"), Value: TextValue("b")})
		r.step("", Request{Action: Reload, Version: &Version{Layout: r.layout.Next([]Tag{next})}})
		got := ""
		for _, c := range r.engine.Corrections() {
			got += c.What
		}
		if got != want {
			t.Errorf("the corrections are %q, want %q", got, want)
		}
	}
}

func TestAFaultInTheScanThatFirstWritesByAComputedName(t *testing.T) {
	r := newRig(t, handoverTags())
	task := r.task("p", func(c *Cycle) error { return errors.Join(r.write(c, "mem.n", 7), errors.New("jam")) })
	task.Reaches = []ID{r.id("mem.n")}
	r.start(task)
	r.step("", Request{Action: Set, Tag: r.id("mem.n"), Value: Number(5)})
	r.expect("mem.n", -1)
}
