package programs

import (
	"fmt"
	"maps"
	"slices"

	"takt/programs/internal/lua"
)

// listsOf finds what only its order tells apart in a pair: a table's list, its keys that are objects,
// and file-level locals of the same name.
func (m *matcher) listsOf(p *pair) (lists []*list) {
	add := func(takes func(*node, field) (key, value any, ok bool)) bool {
		l := &list{pair: p, olds: entriesOf(m.from.origin, p.old, takes), news: entriesOf(m.to.origin, p.new, takes)}
		if len(l.olds) > 0 {
			lists = append(lists, l)
		}
		return len(l.olds) > 0
	}
	if _, isTable := p.old.object.(*lua.Table); isTable {
		add(func(n *node, f field) (any, any, bool) { return f.key, f.value, n.isEntry(f.key) })
		if add(func(_ *node, f field) (any, any, bool) { return nil, f.key, isObject(f.key) }) {
			m.keyed = append(m.keyed, p)
		}
	} else if p.old.holder == nil {
		for _, name := range repeatedNames(p) {
			add(func(_ *node, f field) (any, any, bool) { return f.key, f.value, f.key.(variable).plain() == name })
		}
	}
	return lists
}

func repeatedNames(root *pair) (names []variable) {
	for _, f := range slices.Concat(root.old.fields, root.new.fields) {
		if name := f.key.(variable); name != name.plain() && !slices.Contains(names, name.plain()) {
			names = append(names, name.plain())
		}
	}
	return names
}

func entriesOf(s *snapshot, n *node, takes func(*node, field) (key, value any, ok bool)) (entries []*entry) {
	for _, f := range n.fields {
		if key, value, ok := takes(n, f); ok {
			entries = append(entries, &entry{key: key, value: value, node: s.byObject[value]})
		}
	}
	if len(entries) > 0 && n.isEntry(entries[0].key) {
		byIndex := make([]*entry, len(entries))
		for _, e := range entries {
			byIndex[int(e.key.(float64))-1] = e
		}
		entries = byIndex
	}
	for i, e := range entries {
		e.place = i
	}
	return entries
}

func (l link) isIn(list *list) bool {
	return list.olds[0].key.(variable).plain() == l.key.(variable).plain()
}

// alignList matches the entries of the next list, or puts it off.
func (m *matcher) alignList() bool {
	if len(m.lists) == 0 {
		return false
	}
	l := m.lists[0]
	if m.lists = m.lists[1:]; m.awaits(l) {
		m.awaiting = append(m.awaiting, l)
	} else if m.align(l); len(l.olds) != len(l.news) && !l.isPlain() {
		m.unsure = append(m.unsure, l)
	} else {
		m.accept(l)
	}
	return true
}

func (m *matcher) awaits(l *list) bool {
	return slices.ContainsFunc(l.olds, func(e *entry) bool {
		return e.node != nil && e.node.holder != l.old && !e.node.titled && m.byOld[e.value] == nil
	})
}

// alignPutOff decides a list when nothing else is left to do.
func (m *matcher) alignPutOff() bool {
	from, i := &m.awaiting, slices.IndexFunc(m.awaiting, func(l *list) bool { return !m.awaits(l) })
	if i < 0 && len(m.unsure) > 0 {
		from = &m.unsure
	}
	if i = max(i, 0); len(*from) == 0 {
		return false
	}
	l := (*from)[i]
	*from = slices.Delete(*from, i, i+1)
	m.align(l)
	m.accept(l)
	return true
}

func (m *matcher) align(l *list) {
	m.prepare(l)
	alike := m.resized[l.lengths()]
	if l.align(slices.ContainsFunc(alike, func(other *list) bool { return !other.hasShifted() && m.indexing.mayShare(l.old, other.old) })); l.isPlain() {
		return
	}
	// Entries that the source does not tell apart go with those of a list whose places they share.
	leaders := slices.DeleteFunc(slices.Clone(alike), func(other *list) bool { return !m.indexing.shares(l.old, other.old) })
	if len(leaders) > 0 && !slices.ContainsFunc(leaders, func(other *list) bool { return !other.movesLike(leaders[0]) }) && l.canFollow(leaders[0]) {
		m.prepare(l)
		l.follow(leaders[0])
	}
}

// prepare links the entries that are matched already, and gives all their traits.
func (m *matcher) prepare(l *list) {
	places := map[any][]*entry{}
	for _, e := range l.news {
		e.other, e.known = nil, m.taken[e.node] || m.judged[e.node] && e.node.holder != l.new
		if e.known {
			places[e.value] = append(places[e.value], e)
		}
	}
	for _, e := range l.olds {
		e.other, e.inDoubt, e.blind = nil, false, false
		e.known = e.node != nil && (m.byOld[e.value] != nil || m.judged[e.node] && e.node.holder != l.old)
		if same := m.counterpart(e.value); e.known && len(places[same]) > 0 {
			join(e, places[same][0])
			places[same] = places[same][1:]
		}
	}
	if slices.ContainsFunc(l.olds, (*entry).isOpen) {
		m.survey(m.from.origin, l.old, l.olds)
		m.survey(m.to.origin, l.new, l.news)
	}
}

func (m *matcher) survey(s *snapshot, holder *node, entries []*entry) {
	for _, e := range entries {
		found := survey{snapshot: s, code: m.code.word}
		if e.node != nil {
			found.traits, found.met = maps.Clone(e.node.traits), map[*node]bool{}
		} else if t, ok := holder.object.(*lua.Table); ok {
			found.traits = maps.Clone(s.slots[slot{t, e.key}])
		}
		found.value("", e.value, 0)
		e.traits = found.traits
	}
}

func (m *matcher) accept(l *list) {
	for _, e := range slices.Concat(l.olds, l.news) {
		if e.node != nil && e.other == nil {
			mark(m.judged, e.node)
		}
	}
	for _, e := range l.olds {
		if e.other != nil {
			m.pair(e.node, e.other.node)
		}
	}
	if l.old.isEntry(l.olds[0].key) && l.hasShifted() {
		m.shifted = append(m.shifted, l.old)
	}
	if l.old.isEntry(l.olds[0].key) && len(l.olds) != len(l.news) && l.isPlain() {
		m.resized[l.lengths()] = append(m.resized[l.lengths()], l)
	}
	if l.olds[0].key != nil && l.hasShifted() {
		l.noteMoves()
	}
	m.done = append(m.done, l)
}

func (l *list) noteMoves() {
	if l.moved == nil {
		l.moved = map[any]any{}
	}
	for _, e := range l.olds {
		if l.moved[e.key] = (gone{}); e.other != nil {
			l.moved[e.key] = e.other.key
		}
	}
}

// conclude notes a list's doubts. Entries that only their order tells apart may well belong to
// those of another list, as counts to names. If that has changed, their order means nothing.
func (m *matcher) conclude(l *list) {
	for _, e := range open(l.news) {
		if e.node != nil && slices.ContainsFunc(l.olds, func(old *entry) bool { return old.inDoubt }) {
			mark(m.mayBeOld, e.node)
		}
	}
	for _, e := range l.olds {
		d := doubted{in: l.old, key: e.key, initial: e.value, node: e.node}
		if l.old.holder == nil {
			d.in = e.node
		}
		switch beside := m.parallelList(l.old, len(l.olds)); {
		case e.inDoubt && (e.other != nil || e.node == nil || m.byOld[e.value] == nil):
			d.why = "its entries have changed, and nothing in the source says which is which; " +
				`first give each entry a field such as id = 1 and reload, then make this edit and leave that field as it is`
		case e.blind && beside != nil:
			d.why = parallelTo(beside)
		default:
			continue
		}
		m.doubts = append(m.doubts, d)
		if e.key == nil { // the entry is a key, and its value goes with it
			d.key, d.initial = e.value, byKey(l.old.fields)[e.value]
			d.node = m.from.origin.byObject[d.initial]
			m.doubts = append(m.doubts, d)
		}
	}
}

// parallelList returns a list that has changed its order, and whose places the program may use for this table too.
func (m *match) parallelList(table *node, length int) *node {
	for _, other := range m.shifted {
		if other != table && length > 0 && (m.indexing.shares(table, other) || other.length == length && m.indexing.mayShare(table, other)) {
			return other
		}
	}
	return nil
}

func parallelTo(list *node) string {
	return fmt.Sprintf("its entries may belong to those of %s, which have changed places", list.path())
}
