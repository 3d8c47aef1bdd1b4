package diag

import (
	"fmt"
	"strings"
)

// longestName bounds the work, which grows with the square of a name's length.
const longestName = 200

// Suggest returns `; did you mean "x"?` for the valid name nearest to a misspelled one,
// or "" if none is near.
func Suggest(name string, valid []string) string {
	if len(name) > longestName {
		return ""
	}
	best, limit := "", len(name)/3+1
	for _, v := range valid {
		if abs(len(v)-len(name)) > limit || v == name {
			continue
		}
		a, b := strings.ToLower(name), strings.ToLower(v)
		if d := distance(a, b); d <= limit && d < len(v) && isPlausible(a, b, d) {
			best, limit = v, d-1
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// isPlausible weighs the distance of two names against the parts in which they differ,
// so that mem.foo is no nearer to mem.bar than foo is to bar.
func isPlausible(a, b string, distance int) bool {
	x, y := strings.Split(a, "."), strings.Split(b, ".")
	for len(x) > 1 && len(y) > 1 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	for len(x) > 1 && len(y) > 1 && x[len(x)-1] == y[len(y)-1] {
		x, y = x[:len(x)-1], y[:len(y)-1]
	}
	a, b = strings.Join(x, "."), strings.Join(y, ".")
	longer, shorter := max(len(a), len(b)), min(len(a), len(b))
	if shorter > 0 && a[0] == b[0] && distance == longer-shorter { // an abbreviation
		return distance <= shorter
	}
	return distance <= max(1, longer/3)
}

// SuggestOrList is Suggest for short sets of names: when none is near, it lists them all.
func SuggestOrList(name string, valid []string) string {
	if s := Suggest(name, valid); s != "" || len(valid) == 0 {
		return s
	}
	return "; choose from " + strings.Join(valid, ", ")
}

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b string) int {
	older, prev, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range prev {
		prev[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := prev[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, prev[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, prev, row = prev, row, older
	}
	return prev[len(b)]
}

func abs(n int) int { return max(n, -n) }
