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
	if _, _, err := c.Find(r.Tag); err != nil {
		return err
	}
	return c.do(r)
}

// UnforceAll ends every force.
func (c *Controller) UnforceAll(who string) error {
	return c.do(core.Request{Action: scan.UnforceAll, Who: who})
}

// Stepped says what the programs wanted in a single step.
type Stepped struct {
	Outputs map[string]scan.Value `json:"outputs"`
}

// Step runs the programs of a stopped controller once. Its outputs stay safe.
func (c *Controller) Step(who string) (Stepped, error) {
	reply, err := c.submit(core.Request{Action: scan.RunOnce, Who: who})
	stepped := Stepped{map[string]scan.Value{}}
	for _, output := range reply.Outputs {
		stepped.Outputs[output.Name] = output.Value
	}
	return stepped, err
}

func byName(layout *scan.Layout, list []scan.Assignment) map[string]scan.Value {
	values := map[string]scan.Value{}
	for _, a := range list {
		values[layout.Tag(a.Tag).Name] = a.Value
	}
	return values
}
