package scan

import (
	"errors"
	"slices"
	"testing"
)

func holdingTags() []Tag { return with(testTags(), "d.speed", func(t *Tag) { t.SafeHold = true }) }

// driving returns a program that opens the valve and writes *speed.
func (r *rig) driving(speed *int) Task {
	return r.task("a", func(c *Cycle) error {
		err := errors.Join(r.write(c, "d.speed", *speed), r.write(c, "d.valve", true))
		if *speed == 13 {
			return errors.New("unlucky")
		}
		return err
	}, "d.speed", "d.valve")
}

func reloading(layout *Layout, tasks ...Task) Request {
	return Request{Action: Reload, Version: &Version{Layout: layout, Tasks: tasks}}
}

func TestAnOutputThatHoldsKeepsItsValueOnEveryWayOut(t *testing.T) {
	for name, leave := range map[string]func(r *rig, speed *int){
		"stop":   func(r *rig, _ *int) { r.step("d.valve=false", Request{Action: Stop}) },
		"fault":  func(r *rig, speed *int) { *speed = 13; r.step("d.valve=false") },
		"exit":   func(r *rig, _ *int) { r.out = r.engine.Halt(); r.expectWrites("d.valve=false") },
		"reload": func(r *rig, _ *int) { r.step("d.valve=false", reloading(r.layout)) },
	} {
		t.Run(name, func(t *testing.T) {
			r, speed := newRig(t, holdingTags()), 7
			r.start(r.driving(&speed))
			r.step("d.speed=7 d.valve=true")
			leave(r, &speed)
			r.expect("d.speed", 7)
		})
	}
}

func TestAnOutputThatHoldsIsNotWrittenBeforeItIsAssigned(t *testing.T) {
	r, speed := newRig(t, holdingTags()), 7
	r.start(r.driving(&speed))
	r.report("d.speed", 15, Good, 0)
	r.step("d.valve=false", Request{Action: Stop})
	r.step("", Request{Action: RunOnce})
	r.step("", r.forcing("d.speed", Number(9)))
	r.step("", Request{Action: Start}, Request{Action: Stop})
	r.step("", Request{Action: Unforce, Tag: r.id("d.speed")})
	speed = 13
	r.step("", Request{Action: Start})
	r.expectStates("faulted")
	r.expect("d.speed", 15)
}

func TestWhatHoldsIsTheProgramsValueAndNotTheForce(t *testing.T) {
	r, speed := newRig(t, holdingTags()), 7
	r.start(r.driving(&speed))
	r.step("d.speed=9 d.valve=true", r.forcing("d.speed", Number(9)))
	speed = 8
	r.step("")
	if r.step("d.valve=false d.speed=8", Request{Action: Stop}); !r.out.Writes[1].Safe {
		t.Error("the held value may wait behind other writes")
	}
	r.step("d.speed=9 d.valve=true", Request{Action: Start})
	speed = 13
	r.step("d.valve=false")
	r.step("d.speed=8", Request{Action: UnforceAll})
}

func TestAnOutputThatHoldsAndWasOnlyForcedStaysAsTheForceLeftIt(t *testing.T) {
	r := newRig(t, holdingTags())
	r.start()
	r.step("d.speed=9", r.forcing("d.speed", Number(9)))
	r.step("d.speed=10", r.forcing("d.speed", Number(10)))
	r.report("d.speed", 10, Good, 2)
	r.step("", Request{Action: UnforceAll})
	r.step("", Request{Action: Stop})
	r.expect("d.speed", 10)
	r.step("d.speed=4", reloading(r.layout.Next(testTags())))
}

func TestASingleStepDoesNotMoveAnOutputThatHolds(t *testing.T) {
	r, speed := newRig(t, holdingTags()), 7
	r.start(r.driving(&speed))
	r.step("d.speed=7 d.valve=true")
	r.step("d.valve=false", Request{Action: Stop})
	for speed = 8; speed < 10; speed++ {
		r.step("", Request{Action: RunOnce})
		r.expect("d.speed", 7)
		if got := r.out.Replies[0].Outputs; !slices.Contains(got, Assignment{r.id("d.speed"), value(speed)}) {
			t.Errorf("the step wanted %v", got)
		}
	}
}
