package editor

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"takt/devices"
	"takt/devices/anycanopen"
	"takt/devices/anymodbus"
	"takt/devices/model"
	"takt/runtime/project"
)

// In these tests a place is a project file with an @ where a value goes.

// problems returns what the project reader says once the place has the value.
func problems(t *testing.T, place, value string) string {
	t.Helper()
	eds, err := os.ReadFile("../../examples/canopen/relays.eds")
	if err != nil {
		t.Fatal(err)
	}
	files := fstest.MapFS{project.File: {Data: []byte(fill(place, value))}, "x.eds": {Data: eds}}
	if _, err := project.Read(files); err != nil {
		return err.Error()
	}
	return ""
}

func fill(place, value string) string { return strings.Replace(place, "@", value, 1) }

// deviceOf returns a project with one device, and an @ for more of its keys.
func deviceOf(m *model.Model) string {
	bus, more := "serial: x, baud: 9600", ""
	switch m.Protocols[0].Medium {
	case model.CAN:
		bus = "socketcan: x"
	case model.ModbusTCP:
		bus = `tcp: "x:1"`
	case model.Broker:
		return "{buses: {b: {mqtt: x}}, devices: {d: {model: takt, bus: b, @}}}"
	}
	if slices.Contains(m.Keys, "eds") {
		more = "eds: x.eds, "
	}
	return fmt.Sprintf("{buses: {b: {%s}}, devices: {d: {model: %s, bus: b, address: 1, %s@}}}", bus, m.Name, more)
}

const strangeKey = "qqqqqqqqqqqq"

var allowedKeys = regexp.MustCompile(`unknown key "` + strangeKey + `" in [^;\n]*; choose from (.*)`)

// sameKeys compares a schema with the keys that the reader lists when it meets a strange one,
// and does so for all below it. Here the @ stands among the keys of a map.
func sameKeys(t *testing.T, s *schema, place string) {
	t.Helper()
	var allowed []string
	if m := allowedKeys.FindStringSubmatch(problems(t, place, strangeKey+": 1")); m != nil {
		allowed = slices.Sorted(strings.SplitSeq(m[1], ", "))
	}
	if declared := slices.Sorted(maps.Keys(s.Properties)); !slices.Equal(declared, allowed) {
		t.Errorf("in %s\nthe schema has    %v\nthe reader allows %v", place, declared, allowed)
	}
	for key, value := range s.Properties {
		if given := strings.Contains(place, key+": "); !given && key != "settings" && key != "safe" {
			sameKeysBelow(t, value, fill(place, key+": @"))
		}
	}
	for _, value := range s.Patterned {
		sameKeysBelow(t, value, fill(place, "x: @"))
	}
}

func sameKeysBelow(t *testing.T, s *schema, place string) {
	t.Helper()
	switch {
	case s.AllOf != nil: // a device, which is compared model by model
	case s.Items != nil:
		sameKeysBelow(t, s.Items, fill(place, "[@]"))
	case slices.ContainsFunc(s.AnyOf, func(s *schema) bool { return s.Required != nil }):
		for _, alternative := range s.AnyOf {
			if alternative.Required != nil { // the first tells it from the others
				sameKeys(t, alternative, fill(place, "{"+alternative.Required[0]+": x, @}"))
			}
		}
	default:
		sameKeys(t, s, fill(place, "{@}"))
	}
}

func TestSchemaHasTheKeysOfTheReader(t *testing.T) {
	s := projectSchema()
	sameKeys(t, s, "{@}")
	for _, m := range devices.Models {
		sameKeys(t, s.Definitions[m.Name], deviceOf(m))
	}
}

func TestSchemaHasTheKindsOfBusOfTheReader(t *testing.T) {
	var kinds []string
	for _, kind := range bus().AnyOf {
		kinds = append(kinds, kind.Required[0])
	}
	want := "needs one of the keys " + strings.Join(kinds, ", ") + ", as in"
	if got := problems(t, "buses: {b: @}", "{}"); !strings.Contains(got, want) {
		t.Errorf("the schema has %v, and the reader says %s", kinds, got)
	}
}

func TestSchemaHasTheSettingsAndOutputsThatTheReaderTakes(t *testing.T) {
	s := projectSchema()
	for _, m := range devices.Models {
		for _, section := range []string{"settings", "safe"} {
			for _, p := range m.Default().Points {
				said := problems(t, deviceOf(m), fmt.Sprintf("%s: {%s: %q}", section, p.Name, p.SafeValue().String()))
				if values := s.Definitions[m.Name].Properties[section]; (values != nil && values.Properties[p.Name] != nil) != (said == "") {
					t.Errorf("%s of %s: the schema differs on %s, of which the reader says %q", section, m.Name, p.Name, said)
				}
			}
		}
	}
}

// YAML 1.2 reads 8E1 as a number, and YAML 1.1 reads off as false.
func TestChoicesAllowForWhatYAMLMakesOfThem(t *testing.T) {
	got := spelled([]string{"8N1", "8E1", "off", "no"}).AnyOf[1].Not.Not.Enum
	if want := []any{80.0, false}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheSchemaOfProfilesHasTheKeysOfTheReader(t *testing.T) {
	s := profileSchema()
	for _, m := range []*model.Model{anymodbus.Model, anycanopen.Model} {
		files := fstest.MapFS{project.File: {Data: []byte(fill(deviceOf(m), "profile: p.yaml"))}, "p.yaml": {Data: []byte(strangeKey + ": 1")}}
		_, err := project.Read(files)
		allowed := slices.Sorted(strings.SplitSeq(allowedKeys.FindStringSubmatch(err.Error())[1], ", "))
		if declared := slices.Sorted(maps.Keys(s.Definitions[m.Name].Properties)); !slices.Equal(declared, allowed) {
			t.Errorf("for %s\nthe schema has    %v\nthe reader allows %v", m.Name, declared, allowed)
		}
	}
}
