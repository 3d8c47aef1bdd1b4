package stdlib

import (
	"strings"

	"takt/programs/internal/lua"
)

const (
	maxCaptures     = 32
	maxPatternDepth = 2000
	noMatch         = -1
	// What stands in a capture's end while it has none.
	stillOpen  = -1
	isPosition = -2
)

// A matcher finds a Lua pattern by backtracking. Every step counts against the budget.
type matcher struct {
	vm               *lua.VM
	subject, pattern string
	start, end       int // of the last match
	captures         [maxCaptures]span
	level            int // captures in use
	depth            int
}

type span struct{ start, end int }

func newMatcher(vm *lua.VM) matcher {
	return matcher{vm: vm, subject: vm.StringArg(1), pattern: vm.StringArg(2)}
}

func (m *matcher) stripAnchor() (anchored bool) {
	m.pattern, anchored = strings.CutPrefix(m.pattern, "^")
	return anchored
}

func (m *matcher) search(from int, anchored bool) bool {
	for m.start = from; m.start <= len(m.subject); m.start++ {
		m.level, m.depth = 0, 0
		if m.end = m.try(m.start, 0); m.end != noMatch {
			return true
		}
		if anchored {
			break
		}
	}
	return false
}

// try matches the pattern from p against the subject from s, and returns where the match ends.
func (m *matcher) try(s, p int) int {
	if m.depth++; m.depth > maxPatternDepth {
		m.vm.Errorf("pattern too complex")
	}
	for done := false; !done && s != noMatch && p < len(m.pattern); {
		m.vm.Spend(1)
		s, p, done = m.item(s, p)
	}
	m.depth--
	return s
}

// item matches one item of the pattern. One that may need undoing matches the rest too, and is done.
func (m *matcher) item(s, p int) (nextS, nextP int, done bool) {
	rest := m.pattern[p:]
	switch first := rest[0]; {
	case first > ')' || first < '$': // as most do, it stands for one character
	case strings.HasPrefix(rest, "()"):
		return m.open(s, p+2, isPosition), 0, true
	case rest[0] == '(':
		return m.open(s, p+1, stillOpen), 0, true
	case rest[0] == ')':
		return m.close(s, p+1), 0, true
	case rest == "$":
		return only(s, s == len(m.subject)), 0, true
	case strings.HasPrefix(rest, "%b"):
		return m.balanced(s, rest[2:]), p + 4, false
	case strings.HasPrefix(rest, "%f"):
		return m.frontier(s, p+2)
	case len(rest) > 1 && rest[0] == '%' && isDigit(rest[1]):
		return m.repeatCapture(s, int(rest[1])-'1'), p + 2, false
	}
	class := m.class(p)
	p += len(class)
	if p < len(m.pattern) && isRepetition(m.pattern[p]) {
		return m.repetition(s, class, m.pattern[p], p+1), 0, true
	}
	return only(s+1, m.accepts(class, s)), p, false
}

func isRepetition(c byte) bool { return c == '?' || c == '*' || c == '+' || c == '-' }

func only(end int, matched bool) int {
	if matched {
		return end
	}
	return noMatch
}

func (m *matcher) repetition(s int, class string, kind byte, rest int) int {
	if kind == '-' {
		for ; ; s++ {
			if end := m.try(s, rest); end != noMatch || !m.accepts(class, s) {
				return end
			}
		}
	}
	count := 0
	for m.accepts(class, s+count) && (kind != '?' || count == 0) {
		count++
	}
	m.vm.Spend(count / 4)
	for ; count >= oneIf(kind == '+'); count-- {
		if end := m.try(s+count, rest); end != noMatch {
			return end
		}
	}
	return noMatch
}

func (m *matcher) open(s, p, kind int) int {
	if m.level == maxCaptures {
		m.vm.Errorf("too many captures")
	}
	m.captures[m.level] = span{s, kind}
	m.level++
	end := m.try(s, p)
	if end == noMatch {
		m.level--
	}
	return end
}

func (m *matcher) close(s, p int) int {
	i := m.level - 1
	for i >= 0 && m.captures[i].end != stillOpen {
		i--
	}
	if i < 0 {
		m.vm.Errorf("invalid pattern capture")
	}
	m.captures[i].end = s
	end := m.try(s, p)
	if end == noMatch {
		m.captures[i].end = stillOpen
	}
	return end
}

func (m *matcher) balanced(s int, pair string) int {
	if len(pair) < 2 {
		m.vm.Errorf("unbalanced pattern")
	}
	if s >= len(m.subject) || m.subject[s] != pair[0] {
		return noMatch
	}
	for i, open := s+1, 1; i < len(m.subject); i++ {
		m.vm.Spend(1)
		switch m.subject[i] {
		case pair[1]:
			if open--; open == 0 {
				return i + 1
			}
		case pair[0]:
			open++
		}
	}
	return noMatch
}

func (m *matcher) frontier(s, p int) (nextS, nextP int, done bool) {
	if !strings.HasPrefix(m.pattern[p:], "[") {
		m.vm.Errorf("missing '[' after '%%f' in pattern")
	}
	set := m.class(p)
	var before, after byte
	if s > 0 {
		before = m.subject[s-1]
	}
	if s < len(m.subject) {
		after = m.subject[s]
	}
	return only(s, !inSet(set, before) && inSet(set, after)), p + len(set), false
}

func (m *matcher) repeatCapture(s, i int) int {
	if i < 0 || i >= m.level || m.captures[i].end == stillOpen {
		m.vm.Errorf("invalid capture index")
	}
	c := m.captures[i]
	return only(s+c.end-c.start, c.end != isPosition && strings.HasPrefix(m.subject[s:], m.subject[c.start:c.end]))
}

// class returns the part of the pattern at p that stands for one character.
func (m *matcher) class(p int) string {
	rest := m.pattern[p:]
	switch rest[0] {
	case '%':
		if len(rest) == 1 {
			m.vm.Errorf("malformed pattern (ends with '%%')")
		}
		return rest[:2]
	case '[':
		first := 1 + oneIf(strings.HasPrefix(rest, "[^"))
		for i := first; i < len(rest); i++ {
			if rest[i] == ']' && i > first {
				return rest[:i+1]
			}
			i += oneIf(rest[i] == '%')
		}
		m.vm.Errorf("malformed pattern (missing ']')")
	}
	return rest[:1]
}

func (m *matcher) accepts(class string, s int) bool {
	if s >= len(m.subject) {
		return false
	}
	switch c := m.subject[s]; class[0] {
	case '.':
		return true
	case '%':
		return inClass(class[1], c)
	case '[':
		return inSet(class, c)
	default:
		return class[0] == c
	}
}

func inSet(set string, c byte) bool {
	items, negated := strings.CutPrefix(set[1:len(set)-1], "^")
	for items != "" {
		var found bool
		switch {
		case items[0] == '%' && len(items) > 1:
			found, items = inClass(items[1], c), items[2:]
		case len(items) > 2 && items[1] == '-':
			found, items = items[0] <= c && c <= items[2], items[3:]
		default:
			found, items = items[0] == c, items[1:]
		}
		if found {
			return !negated
		}
	}
	return negated
}

func isDigit(c byte) bool  { return c-'0' < 10 }
func isLetter(c byte) bool { return c|0x20-'a' < 26 }

func inClass(class, c byte) bool {
	if !isLetter(class) {
		return class == c
	}
	var in bool
	switch class | 0x20 {
	case 'a':
		in = isLetter(c)
	case 'c':
		in = c < ' ' || c == 0x7f
	case 'd':
		in = isDigit(c)
	case 'l':
		in = c-'a' < 26
	case 'p':
		in = c > ' ' && c < 0x7f && !isLetter(c) && !isDigit(c)
	case 's':
		in = c == ' ' || c-'\t' <= '\r'-'\t'
	case 'u':
		in = c-'A' < 26
	case 'w':
		in = isLetter(c) || isDigit(c)
	case 'x':
		in = isDigit(c) || c|0x20-'a' < 6
	case 'z':
		in = c == 0
	default:
		return class == c
	}
	return in == (class >= 'a')
}

// capture returns capture i of the last match. A pattern without any captures the whole match.
func (m *matcher) capture(i int) lua.Value {
	if i >= m.level {
		if i > 0 {
			m.vm.Errorf("invalid capture index")
		}
		return copyString(m.vm, m.subject[m.start:m.end])
	}
	c := m.captures[i]
	switch c.end {
	case stillOpen:
		m.vm.Errorf("unfinished capture")
	case isPosition:
		return lua.Number(float64(c.start + 1))
	}
	return copyString(m.vm, m.subject[c.start:c.end])
}

func (m *matcher) pushCaptures(n int) int {
	for i := range n {
		m.vm.Push(m.capture(i))
	}
	return n
}

func (m *matcher) pushResults() int { return m.pushCaptures(max(m.level, 1)) }

// expand writes a gsub template, in which %0 to %9 stand for the match and its captures.
func (m *matcher) expand(template string, out *builder) {
	for {
		plain, rest, found := strings.Cut(template, "%")
		out.add(plain)
		m.vm.Spend(1)
		switch {
		case !found:
			return
		case rest == "": // Lua 5.1 reads the string's terminator here
			out.add("\x00")
			return
		case rest[0] == '0':
			out.add(m.subject[m.start:m.end])
		case isDigit(rest[0]):
			out.addValue(m.capture(int(rest[0] - '1')))
		default:
			out.add(rest[:1])
		}
		template = rest[1:]
	}
}
