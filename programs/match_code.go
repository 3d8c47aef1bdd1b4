package programs

import (
	"fmt"
	"slices"
	"sync"

	"takt/programs/internal/lua"
)

// A codeMatch says what has become of each function of the old source.
type codeMatch struct {
	next    map[*lua.Proto]*lua.Proto
	unclear map[*lua.Proto]bool // it has no match, but may be one of the new ones
}

func matchCode(from, to *Program) codeMatch {
	c := codeMatch{map[*lua.Proto]*lua.Proto{}, map[*lua.Proto]bool{}}
	c.pair(from.main.Main.Proto, to.main.Main.Proto)
	for name, old := range from.modules.chunks {
		if next := to.modules.chunks[name]; next != nil {
			c.pair(old.Main.Proto, next.Main.Proto)
		}
	}
	return c
}

// A likeness is a way to tell functions apart that stand side by side.
type likeness struct {
	label         string
	body, setting uint64
	rank          int
}

// pair matches the functions inside two that are the same: by a name that only one has, by their text,
// and one whose text was edited by the statement and the conditions around it. Never by their order alone.
func (c codeMatch) pair(old, next *lua.Proto) {
	c.next[old] = next
	olds, news := slices.Clone(old.Children), slices.Clone(next.Children)
	ranks := sync.OnceValue(func() map[*lua.Proto]int { return ranksInSetting(old, next) })
	for _, way := range []struct {
		of         func(*lua.Proto) likeness
		equivalent bool // of several that are alike, any will do
	}{
		{func(p *lua.Proto) likeness { return likeness{label: p.Label} }, false},
		{func(p *lua.Proto) likeness { return likeness{p.Label, p.Likeness().Body, p.Likeness().Setting, 0} }, true},
		{func(p *lua.Proto) likeness { return likeness{label: p.Label, body: p.Likeness().Body} }, true},
		{func(p *lua.Proto) likeness {
			return likeness{label: p.Label, setting: p.Likeness().Setting, rank: ranks()[p]}
		}, false},
		{func(p *lua.Proto) likeness { return likeness{body: p.Likeness().Body} }, false},
	} {
		olds, news = c.pairAlike(olds, news, way.of, way.equivalent)
	}
	for _, p := range olds {
		if slices.ContainsFunc(news, func(q *lua.Proto) bool { return q.Label == p.Label }) {
			p.Walk(func(inner *lua.Proto) { c.unclear[inner] = true })
		}
	}
}

// ranksInSetting counts the functions whose surroundings are alike, as in a row of every(function ... end).
// One that is edited keeps its rank, where one that is deleted and one that is added elsewhere do not.
func ranksInSetting(parents ...*lua.Proto) map[*lua.Proto]int {
	ranks := map[*lua.Proto]int{}
	for _, parent := range parents {
		for _, alike := range groupBy(parent.Children, func(p *lua.Proto) uint64 { return p.Likeness().Setting }) {
			for i, p := range alike {
				ranks[p] = i
			}
		}
	}
	return ranks
}

// pairAlike returns those that are left.
func (c codeMatch) pairAlike(olds, news []*lua.Proto, of func(*lua.Proto) likeness, equivalent bool) (_, _ []*lua.Proto) {
	if len(olds) == 0 || len(news) == 0 {
		return olds, news
	}
	candidates, taken := groupBy(news, of), map[*lua.Proto]bool{}
	for key, group := range groupBy(olds, of) {
		others := candidates[key]
		if key != (likeness{}) && len(group) <= len(others) && (equivalent || len(others) == 1) {
			for i, p := range group {
				c.pair(p, others[i])
				taken[p], taken[others[i]] = true, true
			}
		}
	}
	isTaken := func(p *lua.Proto) bool { return taken[p] }
	return slices.DeleteFunc(olds, isTaken), slices.DeleteFunc(news, isTaken)
}

func groupBy[T any, K comparable](all []T, key func(T) K) map[K][]T {
	groups := map[K][]T{}
	for _, x := range all {
		k := key(x)
		groups[k] = append(groups[k], x)
	}
	return groups
}

// word is a trait of a function, the same for an old one and its match.
func (c codeMatch) word(p *lua.Proto) string {
	if next := c.next[p]; next != nil {
		p = next
	}
	return fmt.Sprint("function ", p.Likeness().Body)
}
