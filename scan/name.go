package scan

import (
	"cmp"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// Element returns the name of an array's element. Indices count from 1.
func Element(array string, index int) string { return array + "[" + strconv.Itoa(index) + "]" }

// SplitName cuts a name into its parts. An index is a part of its own, and keeps its brackets:
// mem.kg[2] gives mem, kg and [2].
func SplitName(name string) []string { return strings.Split(strings.ReplaceAll(name, "[", ".["), ".") }

// JoinName is the reverse of SplitName.
func JoinName(parts ...string) string { return strings.ReplaceAll(strings.Join(parts, "."), ".[", "[") }

// IndexOf returns the index that a part of a name stands for, if it is one.
func IndexOf(part string) (index int, ok bool) {
	if len(part) < 3 || part[0] != '[' || part[len(part)-1] != ']' {
		return 0, false
	}
	index, err := strconv.Atoi(part[1 : len(part)-1])
	return index, err == nil
}

// Within reports whether a name lies inside a group or an array.
func Within(name, group string) bool {
	return len(name) > len(group) && (name[len(group)] == '.' || name[len(group)] == '[') && name[:len(group)] == group
}

var indexInPattern = regexp.MustCompile(`\[(\d+|\*)\]`)

// Matcher returns the test for the names that a pattern with *, a group such as meter.a, or an array covers.
// Brackets are an index, as in mem.recipes[*].name, or else a choice of characters, as in meter.setpoint[12].output.
func Matcher(pattern string) func(name string) bool {
	indexed := indexInPattern.ReplaceAllString(pattern, `\[$1\]`)
	return func(name string) bool {
		p := pattern
		if strings.Contains(name, "[") {
			p = indexed
		}
		matched, _ := path.Match(p, name) // a malformed pattern matches nothing
		return matched || Within(name, pattern)
	}
}

// CompareNames sorts by the alphabet, but an array's elements by their index.
func CompareNames(a, b string) int {
	x, restA, indexedA := strings.Cut(a, "[")
	y, restB, indexedB := strings.Cut(b, "[")
	if x != y || !indexedA || !indexedB {
		return strings.Compare(a, b)
	}
	i, restA, _ := strings.Cut(restA, "]")
	j, restB, _ := strings.Cut(restB, "]")
	return cmp.Or(cmp.Compare(len(i), len(j)), strings.Compare(i, j), CompareNames(restA, restB))
}
