package chaos

import (
	"errors"
	"slices"

	"takt/scan"
)

// A program is random logic. It implements scan.Program.
type program struct {
	scenario *scenario
	name     string
	points   []*point
	ids      []scan.ID // by point, in one instance
	dice     dice

	pace      float64 // the share of its scans that change outputs
	fragility float64 // the share that end in an error
	careless  bool    // it reads inputs without asking whether they are good
	patient   bool    // it waits for the devices
}

func drawProgram(s *scenario, name string) *program {
	d := s.dice(name)
	return &program{
		scenario: s, name: name, dice: d,
		pace: pick(d, 1, 0.3, 0.1, 0.05), fragility: pick(d, 0, 0, 0.02), careless: d.chance(0.4), patient: d.chance(0.7),
	}
}

// task returns an instance for the points that a layout has.
func (p program) task(layout *scan.Layout) scan.Task {
	t := scan.Task{Name: p.name, Program: &p, Every: p.scenario.cycle, Inherit: func() {}}
	for _, d := range p.scenario.bus.devices {
		if online := find(layout, d.name+".online"); p.patient && online != absent {
			t.Needs = append(t.Needs, online)
		}
	}
	p.ids = nil
	for _, pt := range p.points {
		id := find(layout, pt.String())
		if p.ids = append(p.ids, id); id != absent && (pt.kind == scan.OutputTag || pt.kind == scan.SettingTag) {
			t.Writes = append(t.Writes, id)
		}
	}
	return t
}

func (p *program) Scan(c *scan.Cycle) error {
	isFirst, isLively, d := c.Sample(scan.FirstScanTag).Value.Bool(), p.scenario.isLively(), p.dice
	moves := isFirst || isLively && d.chance(p.pace)
	// Mostly one bit in three is on, as with forward and reverse. Then few mixes are ever right.
	turn, interlocks := d.IntN(3), d.chance(0.9)
	for i, pt := range p.points {
		var err error
		switch id := p.ids[i]; {
		case id == absent:
		case pt.kind == scan.InputTag && p.careless && p.patient:
			_, err = c.Read(id)
		case pt.kind == scan.OutputTag && moves:
			v := pt.draw(d)
			if v.Form() == scan.Bool && interlocks && !pt.enables {
				v = scan.BoolValue(i%3 == turn)
			}
			err = c.Write(id, v)
		case pt.kind == scan.SettingTag && (isFirst || isLively && d.chance(0.02)):
			err = c.Write(id, pt.draw(d))
		case pt.kind == scan.CommandTag && isLively && d.chance(0.03):
			err = c.Call(id, pt.argument(d))
		}
		if err != nil {
			return err
		}
	}
	if isLively && d.chance(p.fragility) {
		return errors.New("a bug in the program")
	}
	return nil
}

func (p *point) argument(d dice) scan.Value {
	if p.draw == nil {
		return scan.Value{}
	}
	return p.draw(d)
}

// An operator makes random requests. The engine refuses those that make no sense.
type operator struct {
	dice        dice
	tags        []*point
	zeal        float64 // the share of the cycles with a request
	stopsAtRest bool    // the last request is a stop
}

func drawOperator(s *scenario) *operator {
	o := &operator{dice: s.dice("operator")}
	for _, d := range s.bus.devices {
		// To move a decimal point is to ask for levels that may not fit, which is rightly an alarm.
		o.tags = append(o.tags, slices.DeleteFunc(slices.Clone(d.points), func(p *point) bool { return p.foreign || p.kept })...)
	}
	o.zeal, o.stopsAtRest = pick(o.dice, 0, 0.03, 0.1, 0.2), o.dice.chance(0.3)
	return o
}

func (o *operator) requests(isLively bool) []scan.Request {
	d := o.dice
	if !isLively && o.stopsAtRest {
		o.stopsAtRest = false
		return []scan.Request{{Who: "operator", Action: scan.Stop}}
	}
	if !isLively || !d.chance(o.zeal) {
		return nil
	}
	p := pick(d, o.tags...)
	if p.id == absent {
		return nil
	}
	r := scan.Request{Who: "operator", Tag: p.id, Value: p.argument(d)}
	r.Action = pick(d, scan.Stop, scan.Start, scan.Start, scan.Reset, scan.Force, scan.UnforceAll, scan.Set, scan.Set, scan.Set)
	if r.Action == scan.Set && p.kind == scan.CommandTag {
		r.Action = scan.Call
	}
	return []scan.Request{r}
}
