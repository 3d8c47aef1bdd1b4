package scan

import "fmt"

// Check explains why the engine, as it stands, would refuse a Set or a Call, or returns nil.
// No Set or Call changes the answer for another.
func (e *Engine) Check(r Request) error {
	if !e.layout.Has(r.Tag) {
		return errRemoved
	}
	t, s := e.layout.Tag(r.Tag), &e.slots[r.Tag]
	if r.Action == Call {
		return checkCall(t, r.Value)
	}
	if err := t.CheckWritable(); err != nil {
		return err
	}
	switch err := t.CheckValue(r.Value); {
	case err != nil:
		return err
	case s.forced.IsSet():
		return fmt.Errorf("%s is forced; unforce it first", t.Label())
	case t.Kind == OutputTag && s.owner != nil:
		return fmt.Errorf("%s is driven by the program %s, so it cannot be set, only forced", t.Label(), s.owner.Name)
	case t.Kind == OutputTag && e.stopped:
		return fmt.Errorf("%s stays in its safe state while the controller is stopped", t.Label())
	}
	return e.checkSafeMemory(r.Tag, r.Value)
}

// Repeats reports whether a request that passed Check sets a tag to what it already is.
func (e *Engine) Repeats(r Request) bool {
	s := &e.slots[r.Tag]
	return r.Action == Set && s.shown == Sample{r.Value, Good} && (e.layout.Tag(r.Tag).Kind == MemoryTag || s.wanted == r.Value)
}

// operate carries out a Set or a Call.
func (e *Engine) operate(r Request, number int) error {
	if err := e.Check(r); err != nil {
		return err
	}
	message := "called"
	if r.Action == Set {
		e.assign(r.Tag, r.Value, number)
		message = "set to " + r.Value.String()
	} else if e.command(r.Tag, r.Value, number); r.Value.IsSet() {
		message += " with " + r.Value.String()
	}
	e.event(Event{Kind: Written, Source: e.layout.Tag(r.Tag).Name, Message: message, Who: r.Who})
	return nil
}
