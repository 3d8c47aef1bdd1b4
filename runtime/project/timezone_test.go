package project_test

import (
	"testing"

	"takt/internal/textfile"
	"takt/programs"
	"takt/runtime/project"
)

func TestOnlyTheLatestEditionHasTheDateAndTheAlarmCounts(t *testing.T) {
	for edition, want := range map[programs.Edition]bool{programs.FirstEdition: false, programs.LatestEdition: true} {
		build, err := project.LoadEdition(textfile.Folder{project.File: "cycle: 10ms"}, nil, edition)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"sys.date.hour", "sys.alarms.active"} {
			if _, has := build.Layout.Find(name); has != want {
				t.Errorf("edition %d has %s: %v", edition, name, has)
			}
		}
	}
}
