// Package zone finds time zones by name, also on a machine that has no zone files.
package zone

import (
	"cmp"
	_ "embed" // for names.txt
	"fmt"
	"path"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // the machine's own files come first, since they are updated without a new Takt

	"takt/internal/diag"
)

// names are those of Go's time/tzdata. A name that only some machines have, such as "localtime",
// would make a project and its recordings fail on the others.
//
//go:embed names.txt
var names string

// Names lists all zones, sorted.
func Names() []string { return strings.Fields(names) }

// Find returns a zone. It may read a file, so it is not for the scan.
func Find(name string) (*time.Location, error) {
	if !slices.Contains(Names(), name) {
		return nil, fmt.Errorf("unknown time zone %.60q%s", name, cmp.Or(suggest(name), `; name a region and a city, as in Europe/Paris, or UTC`))
	}
	return time.LoadLocation(name)
}

// suggest also knows a city alone, or in the wrong region.
func suggest(name string) string {
	city := strings.ReplaceAll(path.Base(name), " ", "_")
	for _, known := range Names() {
		if strings.EqualFold(known, name) {
			return fmt.Sprintf("; did you mean %q?", known)
		}
	}
	// The signs of Etc/GMT+2 and its like are the reverse of what people mean, and EST has no summer time.
	cities := slices.DeleteFunc(Names(), func(known string) bool { return !strings.Contains(known, "/") || strings.HasPrefix(known, "Etc/") })
	for _, known := range cities {
		if strings.EqualFold(path.Base(known), city) {
			return fmt.Sprintf("; did you mean %q?", known)
		}
	}
	return diag.Suggest(name, cities)
}

// Machine returns the machine's zone, with its file already read.
func Machine() *time.Location {
	Offset(time.Local, time.Now())
	return time.Local
}

// Offset returns how far a zone's clocks are ahead of UTC at a moment. It reads no file and allocates nothing.
func Offset(zone *time.Location, at time.Time) time.Duration {
	_, seconds := at.In(zone).Zone()
	return time.Duration(seconds) * time.Second
}
