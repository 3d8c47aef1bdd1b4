package project

import (
	"takt/internal/production"
	"takt/scan"
)

// ArchiveNames lets a tag be found in the archive by any of its names.
func ArchiveNames(layout *scan.Layout) production.Names {
	return production.Names{Matcher: scan.Matcher, Others: func(name string) []string {
		id, ok := layout.Lookup(name)
		if !ok {
			return nil
		}
		return append([]string{layout.Tag(id).Name}, layout.SignalsOf(id)...)
	}}
}
