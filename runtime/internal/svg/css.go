package svg

import (
	"regexp"
	"strings"
)

var (
	comment  = regexp.MustCompile(`(?s)/\*.*?(\*/|$)`)
	localURL = regexp.MustCompile(`(?i)url\(\s*(#[\pL\pN_.:-]+|"#[\pL\pN_.:-]+"|'#[\pL\pN_.:-]+')\s*\)`)
	call     = regexp.MustCompile(`([\w-]+)\(`)
	quoted   = regexp.MustCompile(`"[^"\n]*"|'[^'\n]*'`)
	selector = regexp.MustCompile(`^[\pL\pN\s_.#,>*+~-]+$`)
)

// isHarmless reports whether a value refers to nothing outside the drawing. It refuses escapes,
// comments and open quotes, with which a browser would read something else than this does.
func isHarmless(value string) bool {
	value = localURL.ReplaceAllString(value, " ")
	for _, m := range call.FindAllStringSubmatch(value, -1) {
		if !functions[strings.ToLower(m[1])] {
			return false
		}
	}
	bare := quoted.ReplaceAllString(value, " ")
	return !strings.ContainsAny(value, `\{}<>@`) && !strings.Contains(value, "/*") &&
		!strings.ContainsAny(bare, `"'[]`) && strings.Count(bare, "(") == strings.Count(bare, ")")
}

// declarations cleans the content of a style attribute, or of a rule.
func (c *cleaner) declarations(text string, line int) string {
	var kept []string
	for declaration := range strings.SplitSeq(comment.ReplaceAllString(text, " "), ";") {
		name, value, complete := strings.Cut(declaration, ":")
		switch name, value = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(value); {
		case !complete || isIdle(name):
		case !properties[name]:
			c.removed(line, "the style %.40q is left out, since a mimic does not take it", name)
		case !isHarmless(value):
			c.removedValue(line, name)
		default:
			kept = append(kept, name+":"+value)
		}
	}
	return strings.Join(kept, ";")
}

// sheet cleans the content of a style element.
func (c *cleaner) sheet(text string, line int) string {
	var kept strings.Builder
	for text = comment.ReplaceAllString(text, " "); strings.TrimSpace(text) != ""; {
		var head, body string
		switch head, body, text = cutRule(text); {
		case head == "" || strings.HasPrefix(head, "@supports") || strings.HasPrefix(head, "@charset"): // draw.io's dark mode
		case strings.HasPrefix(head, "@"):
			c.removed(line, "the rule %.40q is left out, since a mimic takes only plain styles and loads nothing", strings.Fields(head)[0])
		case !selector.MatchString(head):
			c.removed(line, "the style for %.40q is left out; select by element, class or id", head)
		default:
			kept.WriteString(head + "{" + c.declarations(body, line) + "}")
		}
	}
	return kept.String()
}

// cutRule takes the first rule, with all blocks that are nested in it.
func cutRule(text string) (head, body, rest string) {
	open := strings.IndexAny(text, "{;")
	if open < 0 {
		return strings.TrimSpace(text), "", ""
	}
	head, depth := strings.TrimSpace(text[:open]), 0
	for i := open; i < len(text); i++ {
		switch text[i] {
		case '{':
			depth++
		case '}':
			depth--
		}
		if depth == 0 {
			return head, text[min(open+1, i):i], text[i+1:]
		}
	}
	return head, text[open+1:], ""
}
