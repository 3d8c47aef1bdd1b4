package model

import "takt/internal/conf"

// Limits on the tags that a project declares for a device, far above real use.
const (
	MaxCount = 1 << 16 // in one array
	MaxTags  = 100_000
)

// ReadCount returns the length of a declared array, or 0 for a single tag. The device has so many tags already.
// It is not ok once it has reported why.
func ReadCount(keys conf.Fields, already int) (count int, ok bool) {
	n := keys.Get("count")
	if !n.Exists() {
		return 0, true
	}
	if count = n.Int(0, 1, MaxCount); already+count > MaxTags {
		n.Errorf("with %s the device has more than %d tags; list only those that the project uses", keys.Key, MaxTags)
		return 0, false
	}
	return count, count > 0
}
