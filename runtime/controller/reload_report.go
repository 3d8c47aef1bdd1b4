package controller

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"takt/programs"
	"takt/scan"
)

var faultLines = map[string][]string{
	programs.FaultEnded: {"  it was faulted, and this edit restarts it"},
	programs.FaultStays: {"  it stays faulted, since its code has not changed; takt reset lets it run again"},
}

// compareTags describes what an edit of the project file changes. Programs have reports of their own.
func compareTags(old, next *scan.Layout) (changes []string) {
	for _, t := range next.All() {
		if id, existed := old.Find(t.Name); existed {
			changes = append(changes, compareTag(old.Tag(id), t)...)
		} else if !goesWithoutSaying(t, old) {
			changes = append(changes, "added "+t.Name)
		}
	}
	for _, t := range old.All() {
		if _, stays := next.Find(t.Name); !stays && !goesWithoutSaying(t, next) {
			changes = append(changes, "dropped "+t.Name)
		}
	}
	return append(joinElements(changes), compareSignals(old, next)...)
}

var anyIndex = regexp.MustCompile(`\[\d+\]`)

// joinElements gives one line for a change that is alike for several elements of an array.
func joinElements(changes []string) (joined []string) {
	alike := map[string]int{}
	for _, change := range changes {
		alike[anyIndex.ReplaceAllString(change, "[]")]++
	}
	for _, change := range changes {
		shape := anyIndex.ReplaceAllString(change, "[]")
		if alike[shape] > 1 {
			joined = append(joined, fmt.Sprintf("%s, and the same for %d more", change, alike[shape]-1))
		} else if alike[shape] == 1 {
			joined = append(joined, change)
		}
		delete(alike, shape)
	}
	return joined
}

func compareSignals(old, next *scan.Layout) (changes []string) {
	before := map[string]string{}
	for _, s := range old.Signals() {
		before[s.Name] = s.Tag
	}
	for _, s := range next.Signals() {
		if was, existed := before[s.Name]; !existed {
			changes = append(changes, fmt.Sprintf("added the signal %s (%s)", s.Name, s.Tag))
		} else if was != s.Tag {
			changes = append(changes, fmt.Sprintf("signal %s: %s -> %s", s.Name, was, s.Tag))
		}
		delete(before, s.Name)
	}
	for _, s := range old.Signals() {
		if before[s.Name] != "" {
			changes = append(changes, fmt.Sprintf("dropped the signal %s (%s)", s.Name, s.Tag))
		}
	}
	return changes
}

func compareTag(was, t *scan.Tag) (changes []string) {
	if was.Type != t.Type {
		changes = append(changes, fmt.Sprintf("type of %s: %v -> %v", t.Name, was.Type, t.Type))
	} else if !slices.Equal(was.Choices, t.Choices) {
		changes = append(changes, fmt.Sprintf("choices of %s: %s -> %s", t.Name, was.Range(), t.Range()))
	}
	if was.Unit != t.Unit {
		changes = append(changes, fmt.Sprintf("unit of %s: %s -> %s", t.Label(), cmp.Or(was.Unit, "none"), cmp.Or(t.Unit, "none")))
	}
	if t.Wiring != "" && t.Kind != scan.InputTag && was.Coding == t.Coding && was.Type == t.Type && (was.Min != t.Min || was.Max != t.Max) {
		changes = append(changes, fmt.Sprintf("range of %s: %s -> %s", t.Label(), cmp.Or(was.Range(), "none"), cmp.Or(t.Range(), "none")))
	}
	if was.Initial != t.Initial {
		changes = append(changes, fmt.Sprintf("%s: %v -> %v", t.Label(), was.Initial, t.Initial))
	}
	if was.Safe != t.Safe || was.SafeHold != t.SafeHold {
		changes = append(changes, fmt.Sprintf("safe value of %s: %s -> %s", t.Label(), safeText(was), safeText(t)))
	}
	return changes
}

func safeText(t *scan.Tag) string {
	switch {
	case t.SafeHold:
		return "hold"
	case t.Kind == scan.MemoryTag && !t.Safe.IsSet():
		return "none"
	}
	return t.SafeValue().String()
}
