package conf

import "maps"

// An Included is a file that a document names, maybe in many places. It is parsed once.
type Included struct{ top Node }

// Include parses a file whose problems count as those of the node's own document.
func (n Node) Include(file, text string) *Included {
	top := Parse(file, text, n.doc.problems)
	top.doc.includer, top.doc.faulty = n.doc, map[int]bool{}
	return &Included{top}
}

// Use returns the top of the file. A line that had a problem in an earlier use is not reported again.
func (i *Included) Use() Node {
	d := i.top.doc
	if d.reported = maps.Clone(d.faulty); !d.hopeless() {
		d.visits = 0
	}
	return i.top
}

// File returns the name of the file that has the node.
func (n Node) File() string { return n.doc.file }

// Over returns a map that has the entries of base and then those of n. Where both have a key,
// join gives its value.
func (n Node) Over(base Node, join func(own, base Node) Node) Node {
	if !n.IsMap() || !base.IsMap() {
		base.Entries() // which reports a value that is no map
		if n.IsEmpty() {
			return base
		}
		return n
	}
	entries, index := base.Entries(), map[string]int{}
	for i, e := range entries {
		index[e.Key] = i
	}
	for _, e := range n.Entries() {
		if i, both := index[e.Key]; both {
			entries[i] = join(e, entries[i])
		} else {
			entries = append(entries, e)
		}
	}
	n.joined = entries
	return n
}
