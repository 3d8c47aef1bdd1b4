package controller

import (
	"takt/runtime/internal/core"
	"takt/scan"
)

// Force overrides an input or an output, until Unforce or a restart.
func (c *Controller) Force(name string, v scan.Value, who string) error {
	return c.forTag(core.Request{Action: scan.Force, Tag: name, Value: v, Who: who})
}

// Unforce gives a tag back to its device or its program.
func (c *Controller) Unforce(name, who string) error {
	return c.forTag(core.Request{Action: scan.Unforce, Tag: name, Who: who})
}

func (c *Controller) forTag(r core.Request) error {
	_, tag, err := c.Find(r.Tag)
	if err != nil {
		return err
	}
	r.Tag = tag.Name
	return c.do(r)
}

// UnforceAll ends every force.
func (c *Controller) UnforceAll(who string) error {
	return c.do(core.Request{Action: scan.UnforceAll, Who: who})
}

// Stepped says what the programs wanted in a single step.
type Stepped struct {
	Outputs map[string]scan.Value `json:"outputs"`
	Signals map[string]string     `json:"signals,omitempty"` // by tag, for the outputs that have one
}

// Step runs the programs of a stopped controller once. Its outputs stay safe.
func (c *Controller) Step(who string) (Stepped, error) {
	reply, err := c.submit(core.Request{Action: scan.RunOnce, Who: who})
	stepped := Stepped{Outputs: map[string]scan.Value{}}
	for _, output := range reply.Outputs {
		stepped.Outputs[output.Name] = output.Value
	}
	stepped.Signals = signalsOf(c.Build().Layout, stepped.Outputs)
	return stepped, err
}

// signalsOf returns the chief signal of each of the tags that has one.
func signalsOf(layout *scan.Layout, tags map[string]scan.Value) (signals map[string]string) {
	for name := range tags {
		if id, ok := layout.Find(name); ok && layout.Tag(id).Signal != "" {
			if signals == nil {
				signals = map[string]string{}
			}
			signals[name] = layout.Tag(id).Signal
		}
	}
	return signals
}

func byName(layout *scan.Layout, list []scan.Assignment) map[string]scan.Value {
	values := map[string]scan.Value{}
	for _, a := range list {
		values[layout.Tag(a.Tag).Name] = a.Value
	}
	return values
}
