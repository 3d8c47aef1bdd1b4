package scan

import "slices"

const pageSize = 32

// pages are a copy of the image in pieces that never change. A piece that has only memory is used
// again until one of its tags changes, so a large array does not make a snapshot take longer.
type pages struct {
	copies   [][]slot
	reusable []bool
}

func (p *pages) noteChanges(changed []ID) {
	for _, id := range changed {
		if i := int(id) / pageSize; i < len(p.reusable) {
			p.reusable[i] = false
		}
	}
}

// copyPages returns the image as it is now.
func (m *image) copyPages() [][]slot {
	p := &m.pages
	for i := 0; i*pageSize < len(m.slots); i++ {
		if i == len(p.copies) {
			p.copies, p.reusable = append(p.copies, nil), append(p.reusable, false)
		}
		if from, to := i*pageSize, min((i+1)*pageSize, len(m.slots)); !p.reusable[i] {
			p.copies[i], p.reusable[i] = slices.Clone(m.slots[from:to]), m.layout.isAllMemory(from, from+pageSize)
		}
	}
	return slices.Clone(p.copies)
}

func (l *Layout) isAllMemory(from, to int) bool {
	for id := from; id < to; id++ {
		if id >= len(l.tags) || l.tags[id].Kind != MemoryTag {
			return false
		}
	}
	return true
}
