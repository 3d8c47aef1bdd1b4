package chaos

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
)

// A tally counts the failures of many seeds, by invariant and by kind of device.
type tally struct {
	mu     sync.Mutex
	failed int
	rows   map[heading][]example
}

type heading struct {
	invariant invariant
	where     string
}

type example struct {
	seed uint64
	what string
}

func newTally() *tally { return &tally{rows: map[heading][]example{}} }

func (t *tally) add(seed uint64, findings []finding) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(findings) > 0 {
		t.failed++
	}
	for _, f := range findings {
		h := heading{f.invariant, f.where}
		t.rows[h] = append(t.rows[h], example{seed, f.what})
	}
}

func (t *tally) String() string {
	const listed = 5
	var text strings.Builder
	for _, h := range slices.SortedFunc(maps.Keys(t.rows), func(a, b heading) int {
		return cmp.Or(cmp.Compare(a.invariant, b.invariant), cmp.Compare(a.where, b.where))
	}) {
		examples := t.rows[h]
		slices.SortFunc(examples, func(a, b example) int { return cmp.Compare(a.seed, b.seed) })
		fmt.Fprintf(&text, "%6d  %s, %s; seeds", len(examples), h.invariant, h.where)
		for _, e := range examples[:min(len(examples), listed)] {
			fmt.Fprintf(&text, " %d", e.seed)
		}
		fmt.Fprintf(&text, "\n          %.160s\n", examples[0].what)
	}
	return text.String()
}
