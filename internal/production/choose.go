package production

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/diag"
)

// Names are what the project knows of the names that people give.
type Names struct {
	Others   func(name string) []string                  // a tag's other names, if it is one
	Matcher  func(pattern string) func(name string) bool // for a pattern or a group
	IsListed func(covers func(name string) bool) bool    // whether the project archives such a tag
}

// A Choice is a series under the name by which it was asked for.
type Choice struct {
	Series
	As string
}

// Choose finds the series for tags, signals and patterns. A name has several if its type or unit has changed.
func (v *View) Choose(wanted []string, names Names) (chosen []Choice, err error) {
	for _, name := range wanted {
		others, before := names.Others(name), len(chosen)
		if s, ok := v.find(append([]string{name}, others...)); ok {
			for _, other := range v.series {
				if other.Name == s.Name {
					chosen = append(chosen, Choice{other, name})
				}
			}
			continue
		}
		covers, all := names.Matcher(name), make([]string, len(v.series))
		for i, s := range v.series {
			if all[i] = s.Name; covers(s.Name) || covers(s.Tag) {
				chosen = append(chosen, Choice{s, s.Name})
			}
		}
		if len(chosen) > before {
			continue
		}
		if names.IsListed(func(n string) bool { return covers(n) || slices.Contains(others, n) }) {
			return nil, UnknownError(fmt.Sprintf("%.100s is listed under archive.tags, but has no sample yet; it gets one when the project is run or reloaded", name))
		}
		advice := "; list it under archive.tags in takt.yaml"
		if len(others) == 0 {
			advice = cmp.Or(diag.Suggest(name, all), advice)
		}
		return nil, UnknownError(fmt.Sprintf("%.100s is not in the archive%s", name, advice))
	}
	return chosen, nil
}

// find returns the series with the first of some names that one has. Failing that, it goes by the tag's own name.
func (v *View) find(names []string) (Series, bool) {
	for _, key := range []func(Series) string{func(s Series) string { return s.Name }, func(s Series) string { return s.Tag }} {
		for _, name := range names {
			if i := slices.IndexFunc(v.series, func(s Series) bool { return key(s) == name && !s.Former }); i >= 0 {
				return v.series[i], true
			}
		}
	}
	return Series{}, false
}
