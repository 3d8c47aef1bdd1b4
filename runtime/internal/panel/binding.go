package panel

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"takt/scan"
)

var bindingNames = []string{"data-text", "data-fill", "data-stroke", "data-visible", "data-level", "data-x", "data-y", "data-rotate"}

// binding reads an attribute's value: a tag, and then its details, with semicolons between them.
func (r *reader) binding(kind, text string) (b Binding, err error) {
	var parts []string
	for part := range strings.SplitSeq(text, ";") {
		if part = strings.Join(strings.Fields(part), " "); part != "" {
			parts = append(parts, part)
		}
	}
	if parts == nil {
		return b, errors.New("it names no tag")
	} else if strings.Contains(parts[0], " ") {
		return b, fmt.Errorf("%.60q is not a tag; put a semicolon after the tag's name", parts[0])
	}
	if b.Tag, err = r.findValue(parts[0]); err != nil {
		return b, err
	}
	b.Kind = kind
	switch tag, details := r.tag(parts[0]), parts[1:]; kind {
	case "text":
		err = b.readText(tag, details)
	case "fill", "stroke":
		err = b.readColours(tag, details)
	case "visible":
		err = b.readVisible(tag, details)
	case "level":
		err = b.readLevel(details)
	default:
		err = b.readMovement(details)
	}
	return b, err
}

var decimalsDetail = regexp.MustCompile(`^(\d) decimals?$`)

func (b *Binding) readText(tag *scan.Tag, details []string) error {
	for _, detail := range details {
		var err error
		if m := decimalsDetail.FindStringSubmatch(detail); m != nil {
			b.Decimals, err = new(int(m[1][0]-'0')), b.Tag.checkNumber("decimals")
		} else if condition, text, ok := strings.Cut(detail, ":"); ok {
			err = b.addCase(tag, condition, strings.TrimSpace(text))
		} else {
			err = fmt.Errorf(`write "1 decimal", or a case with its text such as "true: Ready", not %.40q`, detail)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *Binding) readColours(tag *scan.Tag, details []string) error {
	if len(details) == 0 {
		details = []string{""}
	}
	for _, detail := range details {
		condition, colour, ok := strings.Cut(detail, ":")
		if !ok {
			return fmt.Errorf(`give each case with its colour, as in "%s; true: white" or "%[1]s; > 60: red"`, b.Tag.Name)
		}
		colour = strings.ToLower(strings.TrimSpace(colour))
		if err := cmp.Or(checkColour(colour), b.addCase(tag, condition, colour)); err != nil {
			return err
		}
	}
	return nil
}

func (b *Binding) readVisible(tag *scan.Tag, details []string) error {
	if len(details) == 0 {
		if b.Tag.check("", "", scan.Bool) != nil {
			return fmt.Errorf(`%s is not a bool, so say when the element shows, as in "%[1]s; > 0"`, b.Tag.Name)
		}
		details = []string{"true"}
	}
	for _, condition := range details {
		if err := b.addCase(tag, condition, ""); err != nil {
			return err
		}
	}
	return nil
}

var comparison = regexp.MustCompile(`^\s*(<=|>=|!=|~=|==|=|<|>|)\s*(.*?)\s*$`)

// addCase reads a value, which a comparison may precede. The tag is nil for a variable.
func (b *Binding) addCase(tag *scan.Tag, condition, then string) (err error) {
	m := comparison.FindStringSubmatch(condition)
	c := Case{Is: cmp.Or(map[string]string{"==": "=", "~=": "!="}[m[1]], m[1], "="), Then: then}
	if strings.ContainsAny(c.Is, "<>") {
		err, tag = b.Tag.checkNumber("the comparison "+c.Is), &scan.Tag{Name: b.Tag.Name, Type: scan.Real}
	}
	if c.Value = guess(m[2]); err == nil && tag != nil {
		c.Value, err = tag.Parse(m[2])
	}
	b.Cases = append(b.Cases, c)
	return err
}

// guess reads a value whose type is not known.
func guess(text string) scan.Value {
	if n, ok := scan.ParseNumber(text); ok {
		return scan.Number(n)
	} else if text == "true" || text == "false" {
		return scan.BoolValue(text == "true")
	}
	return scan.TextValue(text)
}

var directions = []string{"up", "down", "left", "right"}

func (b *Binding) readLevel(details []string) (err error) {
	if b.Direction = "up"; len(details) > 0 && slices.Contains(directions, details[len(details)-1]) {
		b.Direction, details = details[len(details)-1], details[:len(details)-1]
	}
	switch {
	case len(details) == 1:
		b.From, err = fromTo(details[0])
	case len(details) == 0 && b.Tag.Min != nil && b.Tag.Max != nil:
		b.From = []float64{*b.Tag.Min, *b.Tag.Max}
	default:
		err = fmt.Errorf(`give the values for empty and full, and then up, down, left or right, as in "%s; 0 to 100; up"`, b.Tag.Name)
	}
	return cmp.Or(b.Tag.checkNumber("a level"), err)
}

func (b *Binding) readMovement(details []string) error {
	if len(details) == 3 && b.Kind == "rotate" {
		centre, ok := strings.CutPrefix(details[2], "around ")
		if b.Around, details = numbers(strings.Fields(centre)), details[:2]; !ok || len(b.Around) != 2 {
			return errors.New(`give the centre by its x and y, as in "around 40 60"`)
		}
	}
	if len(details) != 2 {
		return fmt.Errorf(`give the range of the tag, and then that of the movement, as in "%s; 0 to 50; 0 to 120"`, b.Tag.Name)
	}
	var errFrom, errTo error
	b.From, errFrom = fromTo(details[0])
	b.To, errTo = fromTo(details[1])
	return cmp.Or(b.Tag.check("a movement", "a number or a bool", scan.Int, scan.Real, scan.Bool), errFrom, errTo)
}

func fromTo(text string) ([]float64, error) {
	ends := numbers(strings.Split(text, " to "))
	if len(ends) != 2 || ends[0] == ends[1] {
		return nil, fmt.Errorf(`a range has two different numbers, as in "0 to 12.5", not %.40q`, text)
	}
	return ends, nil
}

// numbers returns nil unless all the words are.
func numbers(words []string) (all []float64) {
	for _, word := range words {
		n, ok := scan.ParseNumber(word)
		if !ok {
			return nil
		}
		all = append(all, n)
	}
	return all
}
