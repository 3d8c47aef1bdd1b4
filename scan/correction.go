package scan

// A Correction is a case in which the first release gave a wrong result. A replay of its
// recordings can then say why a cycle differs.
type Correction struct {
	What  string // what that release did, as in "pid wound up when kp was changed"
	Cycle uint64 // the last one in which the case arose
}

// Corrections returns the cases that have arisen in this engine.
func (e *Engine) Corrections() []Correction { return e.corrections }

// Corrected notes that the first release may have gone on differently from here.
func (c *Cycle) Corrected(what string) { c.image.corrected(what) }

func (m *image) corrected(what string) {
	cycle := uint64(m.slots[CycleTag].shown.Value.Float())
	for i := range m.corrections {
		if c := &m.corrections[i]; c.What == what {
			c.Cycle = cycle
			return
		}
	}
	m.corrections = append(m.corrections, Correction{what, cycle})
}
