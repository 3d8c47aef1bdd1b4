package panel

import (
	"fmt"
	"slices"

	"takt/scan"
)

// An offer is one way in which the panel lets an operator change a tag.
type offer struct {
	hold   bool
	only   *scan.Value // a button's
	within *Span       // an input's range
	line   int
}

func (o offer) takes(v scan.Value) bool {
	switch {
	case o.hold:
		return false
	case o.only != nil:
		return v == *o.only
	case o.within != nil:
		return (o.within.Low == nil || v.Float() >= *o.within.Low) && (o.within.High == nil || v.Float() <= *o.within.High)
	}
	return true
}

func (t *tileReader) offer(tag *scan.Tag, o offer) {
	o.line = t.subject.Line
	others := t.panel.offers[tag.Name]
	if len(others) > 0 && others[0].hold != o.hold {
		t.subject.Errorf("%s has a hold button and another tile that writes it, which could leave it true; remove this one, or the one on line %d", tag.Label(), others[0].line)
		return
	}
	t.panel.offers[tag.Name] = append(others, o)
}

// CheckOffered explains why no tile writes a tag or sends a command, or returns nil.
// It goes by the tag itself, so it makes no difference by which signal anyone calls it.
func (p *Panel) CheckOffered(t *scan.Tag) error {
	switch {
	case len(p.offers[t.Name]) == 0:
		return fmt.Errorf("the panel does not offer %s, so an operator cannot change it", t.Label())
	case p.IsHold(t.Name):
		return fmt.Errorf("%s is true only while its button on the panel is held", t.Label())
	}
	return nil
}

// CheckWrite is CheckOffered for one value, or for one argument of a command.
func (p *Panel) CheckWrite(t *scan.Tag, v scan.Value) error {
	err := p.CheckOffered(t)
	if err == nil && !slices.ContainsFunc(p.offers[t.Name], func(o offer) bool { return o.takes(v) }) {
		return fmt.Errorf("the panel does not offer the value %.40s for %s", v, t.Label())
	}
	return err
}

// IsHold reports whether a tag, by its own name, has a hold button.
func (p *Panel) IsHold(tag string) bool { return len(p.offers[tag]) > 0 && p.offers[tag][0].hold }

// Holds returns the tags that have a hold button.
func (p *Panel) Holds() (tags []string) {
	for tag := range p.offers {
		if p.IsHold(tag) {
			tags = append(tags, tag)
		}
	}
	slices.Sort(tags)
	return tags
}
