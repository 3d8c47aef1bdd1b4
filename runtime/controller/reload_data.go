package controller

import (
	"fmt"
	"slices"
	"strings"

	"takt/runtime/project"
	"takt/scan"
)

// compareData describes what an edit of the project file changes in the logs and the archive.
func compareData(old, next *project.Build) []string {
	return append(compareLogs(old.Logs, next.Logs), compareArchives(old.Archive.Tags, next.Archive.Tags)...)
}

// The file knows a log or a column by its name in any case of letters.
func compareLogs(old, next []scan.Log) (changes []string) {
	find := func(logs []scan.Log, name string) int {
		return slices.IndexFunc(logs, func(l scan.Log) bool { return strings.EqualFold(l.Name, name) })
	}
	for _, log := range next {
		i := find(old, log.Name)
		if i < 0 {
			changes = append(changes, "added the log "+log.Name)
			continue
		}
		for _, change := range compareColumns(old[i].Columns, log.Columns) {
			changes = append(changes, "log "+log.Name+": "+change)
		}
	}
	for _, log := range old {
		if find(next, log.Name) < 0 {
			changes = append(changes, "dropped the log "+log.Name+"; its rows stay")
		}
	}
	return changes
}

func compareColumns(old, next []scan.Column) (changes []string) {
	find := func(columns []scan.Column, name string) int {
		return slices.IndexFunc(columns, func(c scan.Column) bool { return strings.EqualFold(c.Name, name) })
	}
	for _, c := range next {
		if i := find(old, c.Name); i < 0 {
			changes = append(changes, "added the column "+c.Name)
		} else if was, is := meaning(old[i].Type, old[i].Unit), meaning(c.Type, c.Unit); was != is {
			changes = append(changes, fmt.Sprintf("%s is now %s, and was %s; the old values stay in a column of their own", c.Name, is, was))
		}
	}
	for _, c := range old {
		if find(next, c.Name) < 0 {
			changes = append(changes, "dropped the column "+c.Name+"; its values stay")
		}
	}
	return changes
}

func compareArchives(old, next []project.Archived) (changes []string) {
	before := map[string]string{}
	for _, t := range old {
		before[t.Name] = meaning(t.Type, t.Unit)
	}
	var added, dropped []string
	for _, t := range next {
		if was, is := before[t.Name], meaning(t.Type, t.Unit); was == "" {
			added = append(added, t.Name)
		} else if was != is {
			changes = append(changes, fmt.Sprintf("archive: %s is now %s, and was %s; the old values stay in a series of their own", t.Name, is, was))
		}
		delete(before, t.Name)
	}
	for _, t := range old {
		if before[t.Name] != "" {
			dropped = append(dropped, t.Name)
		}
	}
	if changes = joinElements(changes); added != nil {
		changes = append(changes, "archive: added "+abridge(added))
	}
	if dropped != nil {
		changes = append(changes, "archive: dropped "+abridge(dropped)+"; the samples stay")
	}
	return changes
}

func meaning(typ scan.Type, unit string) string {
	if unit == "" {
		return typ.String()
	}
	return typ.String() + " in " + unit
}
