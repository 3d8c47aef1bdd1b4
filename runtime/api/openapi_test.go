package api

import (
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"takt/internal/diag"
	"takt/internal/production"
	"takt/io/wire"
	"takt/programs"
	"takt/runtime/commission"
	"takt/runtime/controller"
	"takt/runtime/history"
	"takt/runtime/internal/panel"
	"takt/runtime/journal"
	"takt/runtime/record"
	"takt/runtime/retain"
	"takt/runtime/sources"
)

// schemas are the Go types behind those in the file.
var schemas = map[string]any{
	"Error": Error{}, "Problem": diag.Problem{}, "Session": Session{}, "Status": controller.Status{}, "Spread": controller.Spread{},
	"ProgramStatus": controller.ProgramStatus{}, "Budget": controller.Budget{}, "DeviceStatus": controller.DeviceStatus{}, "BusStatus": controller.BusStatus{},
	"Health": controller.Health{}, "Finding": controller.Finding{},
	"Alarm": journal.Alarm{}, "Acknowledge": Acknowledge{}, "Event": journal.Entry{}, "Stepped": controller.Stepped{}, "Reset": Reset{},
	"Tag": Tag{}, "Language": Language{}, "Block": programs.Block{}, "Pin": programs.Pin{}, "Reading": controller.Reading{},
	"GroupFile": controller.GroupFile{}, "Write": Write{}, "Change": Change{}, "Samples": Samples{}, "File": sources.File{}, "Edits": Edits{}, "Checked": Checked{},
	"Preview": controller.Preview{}, "Reloaded": controller.Reloaded{}, "Report": programs.Report{}, "Version": history.Version{},
	"Reason": record.Reason{}, "Seen": record.Seen{}, "Replayed": record.Result{}, "Divergence": record.Difference{}, "Retained": retain.Entry{},
	"Panel": panel.Panel{}, "Page": panel.Page{}, "Tile": panel.Tile{}, "Point": panel.Point{}, "Span": panel.Span{}, "TableRow": panel.Row{}, "PlotAxis": panel.Series{},
	"Mimic": panel.Mimic{}, "Binding": panel.Binding{}, "Case": panel.Case{}, "Press": Press{},
	"Log": production.Log{}, "Column": production.Column{}, "Rows": production.Page{}, "Row": production.Row{},
	"Trend": production.Trend{}, "Curve": production.Curve{}, "TrendPoint": production.Point{},
	"Reload": Reload{}, "Rollback": Rollback{}, "Frame": wire.Frame{},
	"Work": Work{}, "Progress": commission.Progress{}, "Search": commission.Search{}, "Survey": commission.Survey{}, "Found": commission.Found{},
	"Backup": commission.Backup{}, "BackupFile": commission.File{}, "Difference": commission.Difference{}, "Comparison": commission.Comparison{},
	"Restored": commission.Restored{}, "Move": commission.Move{}, "Moved": commission.Moved{},
}

func TestOpenAPIMatchesTheRoutesAndTheTypes(t *testing.T) {
	var file struct {
		Paths      map[string]map[string]any
		Components struct {
			Schemas map[string]struct{ Properties map[string]any }
		}
	}
	if err := yaml.Unmarshal(openAPI, &file); err != nil {
		t.Fatal(err)
	}
	var described, served []string
	for path, operations := range file.Paths {
		delete(operations, "parameters")
		for method := range operations {
			described = append(described, strings.ToUpper(method)+" "+path)
		}
	}
	for route := range new(server).routes() {
		served = append(served, strings.ReplaceAll(route, "...", ""))
	}
	same(t, "routes", described, served)
	for name, schema := range file.Components.Schemas {
		if schema.Properties != nil {
			same(t, name, slices.Collect(maps.Keys(schema.Properties)), jsonKeys(schemas[name]))
		}
	}
	for _, ref := range regexp.MustCompile(`#/components/schemas/(\w+)`).FindAllSubmatch(openAPI, -1) {
		if _, ok := file.Components.Schemas[string(ref[1])]; !ok {
			t.Errorf("%s leads nowhere", ref[0])
		}
	}
}

func jsonKeys(v any) (keys []string) {
	if v == nil {
		return nil
	}
	for _, field := range reflect.VisibleFields(reflect.TypeOf(v)) {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" && key != "-" {
			keys = append(keys, key)
		}
	}
	return keys
}

func same(t *testing.T, what string, described, actual []string) {
	slices.Sort(described)
	if slices.Sort(actual); !slices.Equal(described, actual) {
		t.Errorf("%s: the file has %q, and the code %q", what, described, actual)
	}
}
