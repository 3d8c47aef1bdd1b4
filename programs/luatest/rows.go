package luatest

import (
	"slices"

	"takt/internal/diag"
	"takt/programs/internal/lua"
	"takt/scan"
)

// maxRows bounds those of a log that a test has not asked for yet; older ones are forgotten.
const maxRows = 100_000

func (r *rig) noteRows(rows []scan.Row) {
	for _, row := range rows {
		before := r.rows[row.Log.Name]
		r.rows[row.Log.Name] = append(before[max(len(before)+1-maxRows, 0):], row)
	}
}

// rows returns those that a log has got since the last call, oldest first.
func (s *script) rows(vm *lua.VM) int {
	var names []string
	for _, log := range s.rig.Set.Logs() {
		names = append(names, log.Name)
	}
	name := vm.StringArg(1)
	if len(names) == 0 {
		vm.Errorf("the project has no logs")
	} else if !slices.Contains(names, name) {
		vm.Errorf("there is no log %.40q%s", name, diag.SuggestOrList(name, names))
	}
	rows := s.rig.rows[name]
	delete(s.rig.rows, name)
	list := lua.NewTable(len(rows), 0)
	for i, row := range rows {
		vm.Owe(1 + len(row.Values))
		t := lua.NewTable(0, len(row.Values))
		for j, v := range row.Values {
			if v.IsSet() {
				t.SetField(row.Log.Columns[j].Name, toLua(v))
			}
		}
		list.Set(lua.Number(float64(i+1)), t.Value())
	}
	return vm.Push(list.Value())
}
