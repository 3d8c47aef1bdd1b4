package regtable

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var tables = glossaryOf(map[string]string{
	"holding":  "holding holdingregister holdingregisters hr 4x 4xxxx halteregister registredemaintien registresdemaintien",
	"input":    "input inputregister inputregisters ir 3x 3xxxx eingangsregister eingaberegister registredentree registresdentree",
	"coil":     "coil coils 0x 0xxxx spule spulen bobine bobines",
	"discrete": "discrete discreteinput discreteinputs inputstatus 1x 1xxxx diskretereingang diskreteeingaenge entreediscrete entreesdiscretes",
})

// tableOfTitle returns the table that a title such as "4.2 Input registers (FC 4)" names, or "".
// The word Input alone may well be about the device's terminals.
func tableOfTitle(title string) string {
	name := strings.TrimLeft(term(title), "0123456789")
	if name == "input" || name == "discrete" {
		return ""
	}
	return tables[name]
}

var (
	functionCodes = regexp.MustCompile(`(?i)^((fc|0x)? ?[0-9]{1,2}(\.0+)?f?h?[ ,;/&+]*)+$`)
	functionCode  = regexp.MustCompile(`\d+`)
)

// tableOfFunctions goes by the first code that reads. It returns "" if there is none.
func tableOfFunctions(cell string) string {
	if !functionCodes.MatchString(cell) {
		return ""
	}
	for _, code := range functionCode.FindAllString(cell, -1) {
		if table := map[string]string{"1": "coil", "2": "discrete", "3": "holding", "4": "input"}[strings.TrimLeft(code, "0")]; table != "" {
			return table
		}
	}
	return ""
}

type access int

const (
	readOnly access = iota + 1
	readWrite
	writeOnly
)

var accesses = glossaryOf(map[access]string{
	readOnly:  "r ro read readonly l lesen nurlesen lecture lectureseule lectura lettura",
	readWrite: "rw wr readwrite ls le lesenschreiben lesenundschreiben lectureecriture lecturaescritura letturascrittura",
	writeOnly: "w wo write writeonly s e schreiben nurschreiben ecriture ecritureseule escritura scrittura",
})

// readTables settles each row's table and kind.
func (s *sheet) readTables() {
	for _, r := range kept(s.rows) {
		name, functions, may := s.cell(r, tableRole), s.cell(r, functionRole), accesses.find(s.cell(r, accessRole))
		said := slices.DeleteFunc([]string{r.table, tables.find(name), tableOfFunctions(functions), r.title}, func(t string) bool { return t == "" })
		said = slices.Compact(said)
		r.table = cmp.Or(append(said, s.Table)...)
		switch {
		case may == writeOnly:
			r.leaveOut("it can only be written; add it by hand, as a command or as an output with write_only")
		case len(said) > 1:
			r.leaveOut("its cells and its title name two tables, %s and %s", said[0], said[1])
		case functions != "" && tableOfFunctions(functions) == "":
			r.leaveOut("the function %s reads nothing", functions)
		case len(said) == 0 && name != "" && s.Table == "":
			r.leaveOut("%q is none of holding, input, coil and discrete", name)
		case r.table == "" && !s.asked["first"] && !s.asked["column"]:
			s.ask("table", r.line, "the table does not say whether %s is a holding register (function 3) or an input register (function 4); "+
				"give --table holding, input, coil or discrete", cmp.Or(r.label, "this row"))
		}
		if r.writable = may == readWrite && (r.table == "holding" || r.table == "coil"); r.writable && r.table == "holding" && s.Settings {
			r.kind = "setting"
		}
	}
}

func (r *row) inBits() bool { return r.table == "coil" || r.table == "discrete" }
