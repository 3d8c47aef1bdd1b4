package editor

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"takt/internal/textfile"
	"takt/runtime/internal/panel"
	"takt/runtime/project"
)

func TestThePanelsSchemaHasTheKeysOfTheReader(t *testing.T) {
	s := panelSchema()
	places := map[string]*schema{"{pages: [{tiles: [{alarms: all}]}], @}": s, "{pages: [{tiles: [{alarms: all}], @}]}": s.Properties["pages"].Items}
	for _, kind := range panel.Kinds {
		places[fmt.Sprintf("{pages: [{tiles: [{%s: %s, @}]}]}", kind.Name, kind.Example)] = s.Definitions[kind.Name]
	}
	for place, s := range places {
		_, err := project.Load(textfile.Folder{project.File: "cycle: 10ms", panel.File: fill(place, strangeKey+": 1")}, nil)
		m := allowedKeys.FindStringSubmatch(fmt.Sprint(err))
		if m == nil || !slices.Equal(slices.Sorted(strings.SplitSeq(m[1], ", ")), slices.Sorted(maps.Keys(s.Properties))) {
			t.Errorf("in %s, the schema has %v, and the reader says %v", place, slices.Sorted(maps.Keys(s.Properties)), err)
		}
	}
}
