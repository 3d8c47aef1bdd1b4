package blocks

// An edge remembers a signal, to tell when it rises.
type edge struct {
	was   bool
	added bool // by a reload, and it has not seen the signal yet
}

func (e *edge) rises(h *Host, now bool) bool {
	rose := now && !e.was
	if e.was = now; !e.added {
		return rose
	}
	if e.added = false; rose {
		h.Corrected("a block that a reload added took an input that was already true for an edge")
	}
	return false
}

func (e *edge) addedOnline() { e.added = true }

// AddedOnline tells a block that a reload has added it to a machine that was already at work.
// An input that is true at its first call is then no rising edge.
func (b *Block) AddedOnline() {
	if l, ok := b.logic.(interface{ addedOnline() }); ok && !b.called {
		l.addedOnline()
	}
}
