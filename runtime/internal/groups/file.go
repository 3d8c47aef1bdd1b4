package groups

import (
	"encoding/json"
	"fmt"
	"strings"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

// Format returns the text of a file with the group's values. It has only the names inside
// the group, so that it can be loaded into another of the same type.
func (g *Group) Format(valueOf func(*scan.Tag) scan.Value) string {
	var text strings.Builder
	fmt.Fprintf(&text, "# The values of %s. takt set GROUP --file FILE loads them.\n", g.name)
	for _, line := range g.lines(valueOf) {
		text.WriteString(line + "\n")
	}
	return text.String()
}

// lines gives each value a line of its own, so that a decimal comma cannot pass for two values.
func (g *Group) lines(valueOf func(*scan.Tag) scan.Value) (lines []string) {
	if g.tag != nil {
		return []string{spell(g.tag, valueOf(g.tag))}
	}
	for _, m := range g.members {
		inner, first := m.lines(valueOf), "- "
		switch {
		case g.isArray():
		case m.tag != nil:
			first = m.part + ": "
		default:
			lines, first = append(lines, m.part+":"), "  "
		}
		lines = append(lines, first+inner[0])
		for _, line := range inner[1:] {
			lines = append(lines, "  "+line)
		}
	}
	return lines
}

func spell(t *scan.Tag, v scan.Value) string {
	text := v.String()
	if v.Form() == scan.Text {
		var quoted strings.Builder
		encoder := json.NewEncoder(&quoted)
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(text) // any string can be
		text = strings.TrimSpace(quoted.String())
	}
	if unit := strings.Join(strings.Fields(t.Unit), " "); unit != "" {
		text += " # " + unit
	}
	return text
}

// Parse returns the values in a file, by the names of their tags. Unless it may be partial,
// the file must have them all: the rest of another recipe must not stay by accident. The error is a diag.List.
func (g *Group) Parse(file, text string, partial bool) (map[string]scan.Value, error) {
	var problems diag.List
	values := map[string]scan.Value{}
	top := conf.Parse(file, text, &problems)
	if top.IsEmpty() && len(problems) == 0 {
		problems.Addf(file, 1, "there are no values; takt get %s --file FILE saves a file to start from", g.name)
	} else if !top.IsEmpty() {
		g.spread(top, spreading{func(n conf.Node, t *scan.Tag) { values[t.Name] = Value(n, t) }, true})
	}
	if missing := g.missing(values, nil); len(problems) == 0 && !partial && missing != nil {
		more := map[bool]string{true: fmt.Sprintf(" and %d more", len(missing)-1)}[len(missing) > 1]
		problems.Addf(file, 1, "there is no value for %s%s; give every value, or add --partial to keep the others as they are", missing[0], more)
	}
	return values, problems.Err()
}

func (g *Group) missing(values map[string]scan.Value, names []string) []string {
	if _, given := values[g.name]; g.tag != nil && !given {
		names = append(names, g.name)
	}
	for _, m := range g.members {
		names = m.missing(values, names)
	}
	return names
}
