package api

import (
	"net/http"

	"takt/programs"
	"takt/scan"
)

// A Tag describes a tag.
type Tag struct {
	Name    string   `json:"name"`
	Kind    string   `json:"kind"`
	Type    string   `json:"type"`
	Unit    string   `json:"unit,omitempty"`
	Min     *float64 `json:"min,omitempty"`
	Max     *float64 `json:"max,omitempty"`
	Choices []string `json:"choices,omitempty"`
	Origin  string   `json:"origin,omitempty"`
	Help    string   `json:"help,omitempty"`
	Locked  bool     `json:"locked,omitempty"`

	Tag     string   `json:"tag,omitempty"`     // for a signal, the tag behind it
	Signals []string `json:"signals,omitempty"` // for a tag, its other names
}

// Describe returns a tag's description.
func Describe(t *scan.Tag) Tag {
	d := Tag{Name: t.Name, Kind: t.Kind.String(), Type: t.Type.String(), Unit: t.Unit, Choices: t.Choices, Origin: t.Origin, Help: t.Help, Locked: t.Locked}
	if t.HasRange() {
		d.Min, d.Max = &t.Min, &t.Max
	}
	return d
}

// DescribeAll returns the descriptions of all tags, and then of all signals.
func DescribeAll(layout *scan.Layout) (tags []Tag) {
	for name, id := range layout.Named() {
		d := Describe(layout.Tag(id))
		if name == d.Name {
			d.Signals = layout.SignalsOf(id)
		} else {
			d.Name, d.Tag = name, d.Name
		}
		tags = append(tags, d)
	}
	return tags
}

func (s *server) tags(http.ResponseWriter, *http.Request) (any, error) {
	return DescribeAll(s.Build().Layout), nil
}

func (s *server) values(_ http.ResponseWriter, r *http.Request) (any, error) {
	names, err := s.Expand(r.URL.Query()["tag"])
	if err != nil {
		return nil, err
	}
	return s.Values(r.Context(), names)
}

// A Write gives a value, or a text that is read as a user would type it.
type Write struct {
	Value scan.Value `json:"value,omitzero"`
	Text  *string    `json:"text,omitempty"`
}

// written reads the body. What is wrong with the tag matters more than what is wrong with a text.
func (s *server) written(w http.ResponseWriter, r *http.Request, check func(*scan.Tag) error) (scan.Value, error) {
	var body Write
	if err := decode(w, r, &body, maxBody); err != nil || body.Text == nil {
		return body.Value, err
	}
	_, tag, err := s.Find(r.PathValue("tag"))
	if err == nil {
		err = check(tag)
	}
	if err != nil {
		return scan.Value{}, err
	}
	return tag.Parse(*body.Text)
}

// after answers a change to a tag with its value.
func (s *server) after(r *http.Request, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	return s.Values(r.Context(), []string{r.PathValue("tag")})
}

func (s *server) set(w http.ResponseWriter, r *http.Request) (any, error) {
	name, v, err := s.permitted(w, r, (*scan.Tag).CheckWritable)
	if err == nil {
		err = s.inTime(r).Set(r.Context(), name, v, who(r))
	}
	return s.after(r, err)
}

func (s *server) call(w http.ResponseWriter, r *http.Request) (any, error) {
	name, arg, err := s.permitted(w, r, (*scan.Tag).CheckCallable)
	if err == nil {
		err = s.inTime(r).Call(r.Context(), name, arg, who(r))
	}
	return struct{}{}, err
}

func (s *server) force(w http.ResponseWriter, r *http.Request) (any, error) {
	v, err := s.written(w, r, (*scan.Tag).CheckForcible)
	if err == nil {
		err = s.Force(r.PathValue("tag"), v, who(r))
	}
	return s.after(r, err)
}

func (s *server) unforce(_ http.ResponseWriter, r *http.Request) (any, error) {
	return s.after(r, s.Unforce(r.PathValue("tag"), who(r)))
}

func (s *server) unforceAll(_ http.ResponseWriter, r *http.Request) (any, error) {
	return struct{}{}, s.UnforceAll(who(r))
}

// Language is what an editor can complete besides tags.
type Language struct {
	Variables []string         `json:"variables"`
	Blocks    []programs.Block `json:"blocks"`

	Instances map[string]map[string]string `json:"instances,omitempty"` // by program, the tag behind each name of its own
	Logs      map[string][]string          `json:"logs,omitempty"`      // the columns of each
}

func (s *server) language(http.ResponseWriter, *http.Request) (any, error) {
	build := s.Build()
	l := Language{Variables: append([]string{}, build.Set.Variables()...), Blocks: programs.Blocks(), Instances: map[string]map[string]string{}}
	for program, instance := range build.Instances {
		l.Instances[program] = map[string]string{}
		for _, own := range instance.Tags {
			l.Instances[program][own.Name] = own.Tag
		}
	}
	l.Logs = map[string][]string{}
	for _, log := range build.Logs {
		for _, c := range log.Columns {
			l.Logs[log.Name] = append(l.Logs[log.Name], c.Name)
		}
	}
	return l, nil
}
