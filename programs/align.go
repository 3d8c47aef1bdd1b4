package programs

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// A list is the entries of both versions, while they are matched.
type list struct {
	*pair
	olds, news []*entry
	counted    bool // a loop from 1 has made them, so their places are what the source says
}

type entry struct {
	place      int
	key, value any
	node       *node // nil for a number or a text
	traits
	known bool // it was matched before its list was

	other   *entry
	blind   bool // only its place has matched it
	figures bool // only its figures have
	inDoubt bool
}

func (e *entry) isOpen() bool { return e.other == nil && !e.known }

func join(old, next *entry) { old.other, next.other = next, old }

// mayBe reports whether two entries could be the same thing. Those with different names of their own are not.
func (e *entry) mayBe(other *entry) bool {
	if e.node == nil || other.node == nil {
		return e.node == other.node
	}
	return sameKind(e.value, other.value) && (!e.node.titled || !other.node.titled || title(e.node) == title(other.node))
}

// title is a node's path, without the count of a name that is declared again.
func title(n *node) string { return string(variable(n.path()).plain()) }

func (l *list) lengths() [2]int { return [2]int{len(l.olds), len(l.news)} }

// hasShifted reports whether it has changed in any other way than at its end.
func (l *list) hasShifted() bool {
	return slices.ContainsFunc(l.olds, func(e *entry) bool {
		return e.inDoubt || e.other != nil && e.other.place != e.place || e.other == nil && e.place < len(l.news) && l.news[e.place].other != nil
	})
}

// isPlain reports whether the source says of every entry what has become of it.
func (l *list) isPlain() bool {
	return !slices.ContainsFunc(l.olds, func(e *entry) bool { return e.blind || e.inDoubt })
}

func (l *list) movesLike(other *list) bool {
	return slices.EqualFunc(l.olds, other.olds, func(a, b *entry) bool {
		return (a.other == nil) == (b.other == nil) && (a.other == nil || a.other.place == b.other.place)
	})
}

// canFollow reports whether the entries look the same as before, if they have moved like the leader's.
func (l *list) canFollow(leader *list) bool {
	return !slices.ContainsFunc(leader.matched(), func(e *entry) bool {
		old, next := l.olds[e.place], l.news[e.other.place]
		return old.known || next.known || !old.mayBe(next) || old.everything() != next.everything()
	})
}

func (l *list) follow(leader *list) {
	for _, e := range leader.matched() {
		join(l.olds[e.place], l.news[e.other.place])
	}
}

// align matches the entries. atEnd says that a list which has changed its length has probably done so at its end.
func (l *list) align(atEnd bool) {
	if !slices.ContainsFunc(l.olds, (*entry).isOpen) {
		return
	}
	l.dropCounters()
	if len(l.olds) == len(l.news) && !slices.ContainsFunc(slices.Concat(l.olds, l.news), (*entry).hasIdentity) {
		l.fillGap(l.olds, l.news) // a row of figures, of which some may be edited
		return
	}
	all, words := (*entry).everything, (*entry).words
	l.joinUnique(func(e *entry) string { return e.signature(isID) }, false)
	l.joinUnique(func(e *entry) string { return e.signature(isName) }, false)
	l.joinUnique(words, false)
	l.joinUnique(all, true)
	l.joinUnique(l.withAliases, false)
	l.joinAlike(all, atEnd || l.counted)
	inOrder := l.isInOrder()
	if inOrder {
		l.fillGaps(all, atEnd || l.counted)
	}
	l.markDoubts(inOrder)
}

func (e *entry) hasIdentity() bool {
	return e.node != nil || e.words() != ""
}

func (e *entry) everything() string { return e.signature(func(string, any) bool { return true }) }
func (e *entry) words() string      { return e.signature(func(_ string, v any) bool { return isWord(v) }) }

// withAliases tells entries apart by the names that refer to them. In a list that is as long as before,
// "now = pumps[2]" for "now = pumps[1]" is rather an edit of that name.
func (l *list) withAliases(e *entry) string {
	if e.node == nil || len(e.node.aliases) == 0 || len(l.olds) == len(l.news) && !e.node.handedOn {
		return ""
	}
	return e.everything() + strings.Join(slices.Sorted(slices.Values(e.node.aliases)), " ")
}

// isName reports whether a trait is what people call the entry.
func isName(label string, value any) bool {
	field := label[strings.LastIndexAny(label, ".(")+1:]
	return field == "name" && isWord(value)
}

func isID(label string, _ any) bool { return label == "id" }

// dropCounters removes the traits that only repeat each entry's place, if a loop's variable does.
func (l *list) dropCounters() {
	entries := slices.Concat(l.olds, l.news)
	counters := slices.DeleteFunc(slices.Collect(maps.Keys(l.olds[0].traits)), func(label string) bool {
		return slices.ContainsFunc(entries, func(e *entry) bool { return e.traits[label] != float64(e.place+1) })
	})
	if l.counted = slices.ContainsFunc(counters, func(label string) bool { return strings.HasPrefix(label, indexLabel) }); !l.counted {
		return
	}
	for _, e := range entries {
		maps.DeleteFunc(e.traits, func(label string, _ any) bool { return slices.Contains(counters, label) })
	}
}

// joinUnique matches the entries whose signature no other has, in either version.
func (l *list) joinUnique(signature func(*entry) string, byFigures bool) {
	news := groupBy(l.news, signature)
	for key, olds := range groupBy(l.olds, signature) {
		if key == "" || len(olds) != 1 || len(news[key]) != 1 {
			continue
		}
		if old, next := olds[0], news[key][0]; old.isOpen() && next.isOpen() && old.mayBe(next) {
			join(old, next)
			old.figures = byFigures
		}
	}
}

// joinAlike matches entries that the source does not tell apart, in their order, if there are as many as before.
func (l *list) joinAlike(signature func(*entry) string, anyNumber bool) {
	news := groupBy(open(l.news), signature)
	for key, olds := range groupBy(open(l.olds), signature) {
		if len(olds) != len(news[key]) && (!anyNumber || len(l.olds) == len(l.news)) {
			continue
		}
		for i, old := range olds[:min(len(olds), len(news[key]))] {
			if next := news[key][i]; old.mayBe(next) {
				join(old, next)
				old.blind = true
			}
		}
	}
}

func open(entries []*entry) []*entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return !e.isOpen() })
}

func (l *list) matched() []*entry {
	return slices.DeleteFunc(slices.Clone(l.olds), func(e *entry) bool { return e.other == nil })
}

func (l *list) isInOrder() bool {
	return slices.IsSortedFunc(l.matched(), func(a, b *entry) int { return cmp.Compare(a.other.place, b.other.place) })
}

// fillGaps takes entries that stand between the same neighbours as before for ones that were edited.
func (l *list) fillGaps(signature func(*entry) string, atEnd bool) {
	from, to := 0, 0
	for _, e := range append(l.matched(), &entry{place: len(l.olds), other: &entry{place: len(l.news)}}) {
		olds, news := open(l.olds[from:e.place]), open(l.news[to:e.other.place])
		if shorter := min(len(olds), len(news)); atEnd && e.place == len(l.olds) {
			olds, news = olds[:shorter], news[:shorter]
		}
		if len(olds) == len(news) && isEdit(olds, news, signature) {
			l.fillGap(olds, news)
		}
		from, to = e.place+1, e.other.place+1
	}
}

// isEdit reports whether the entries differ in their figures only, and do not look as if they had moved.
func isEdit(olds, news []*entry, signature func(*entry) string) bool {
	changed, reappear, now := 0, false, groupBy(news, signature)
	for i, old := range olds {
		if !old.mayBe(news[i]) || old.contradict(news[i].traits) {
			return false
		}
		if was := signature(old); was != signature(news[i]) {
			changed, reappear = changed+1, reappear || now[was] != nil
		}
	}
	return changed <= 1 || !reappear
}

func (l *list) fillGap(olds, news []*entry) {
	for i, old := range olds {
		join(old, news[i])
		old.blind = len(l.olds) > 1
	}
}

// markDoubts is for the entries that are left, if they may be others that are left. Then those that
// have moved for little reason are in doubt too.
func (l *list) markDoubts(inOrder bool) {
	news, unsettled := open(l.news), false
	for _, e := range open(l.olds) {
		e.inDoubt = slices.ContainsFunc(news, e.mayBe)
		unsettled = unsettled || e.inDoubt
	}
	for _, e := range l.matched() {
		if e.other.place != e.place && (e.blind && !inOrder || unsettled && (e.blind || e.figures) || l.mayBeRetuned(e)) {
			e.inDoubt = true
		}
	}
}

// mayBeRetuned reports whether an entry that seems to have moved may have stayed, with other parameters for its blocks.
func (l *list) mayBeRetuned(e *entry) bool {
	untuned := func(label string, _ any) bool { return !strings.Contains(label, pinLabel) }
	return e.figures && len(l.olds) == len(l.news) && e.signature(untuned) == l.news[e.place].signature(untuned)
}
