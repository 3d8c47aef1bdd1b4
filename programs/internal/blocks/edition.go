package blocks

import "slices"

// Later lists the kinds that the first release lacked. A program may have taken their names for its own.
var Later = []*Kind{tonrKind, blinkKind, dailyKind, averageKind, integrateKind, curveKind}

// Named returns the kind of that name, which must exist.
func Named(name string) *Kind {
	return Kinds[slices.IndexFunc(Kinds, func(k *Kind) bool { return k.Name == name })]
}

// later marks a pin that the first release lacked.
func (p Pin) later() Pin {
	p.isLater = true
	return p
}

// hideLater is for a recording of the first release. The pins stay in their places, so that a replay can reload edited logic.
func hideLater(pins []Pin) {
	for i := range pins {
		if pins[i].isLater {
			pins[i].Role = Hidden
		}
	}
}

// counts reports whether the pin's value counts as Lua memory. Block.Size counts a series.
func (p Pin) counts() bool {
	_, isSeries := p.value.(*[]float64)
	return !isSeries && (!p.isLater || p.Role != Hidden)
}
