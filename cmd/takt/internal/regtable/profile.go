package regtable

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/runtime/project"
)

// leaveOutOverlaps finds values that share only some of their registers, and bools that share one
// without a bit. A type or an address is then not what it seems.
func leaveOutOverlaps(rows []*row) {
	rows = slices.DeleteFunc(kept(rows), func(r *row) bool { return r.inBits() || r.bit >= 0 })
	slices.SortStableFunc(rows, func(a, b *row) int { return cmp.Or(cmp.Compare(a.table, b.table), cmp.Compare(a.address, b.address)) })
	var widest *row // of those before, the one that reaches furthest
	for _, r := range rows {
		if widest != nil && widest.table == r.table && r.address < widest.end() && (r.address != widest.address || r.form != widest.form || r.form.name == "bool") {
			r.leaveOut("it shares a register with line %d; check their types and addresses", widest.line)
			widest.leaveOut("it shares a register with line %d; check their types and addresses", r.line)
		}
		if widest == nil || widest.table != r.table || r.end() > widest.end() {
			widest = r
		}
	}
}

func (r *row) end() int { return r.address + r.form.registers() }

var (
	notInName = regexp.MustCompile(`[^a-z0-9]+`)
	// A device or its simulator has these already, or YAML would not take them for names.
	takenNames = []string{"online", "powered", "connected", "null"}
)

// giveNames adds the address to names that are the same, so that none depends on the order of the rows.
func giveNames(rows []*row) {
	const longest = 40
	uses, given := map[string]int{}, map[string]bool{}
	for _, r := range kept(rows) {
		name := notInName.ReplaceAllString(strings.Join(words(r.label), "_"), "_")
		r.name = strings.Trim(name[:min(len(name), longest)], "_")
		if r.name == "" {
			r.name = fmt.Sprint(r.table, "_", r.address)
		} else if r.name[0] <= '9' {
			r.name = "r_" + r.name
		}
		uses[r.name]++
	}
	for _, r := range kept(rows) {
		if uses[r.name] > 1 || !conf.IsName(r.name) || slices.Contains(takenNames, r.name) {
			r.name += fmt.Sprint("_", r.address)
		}
		if given[r.name] {
			r.name += fmt.Sprint("_line", r.line)
		}
		given[r.name] = true
	}
}

// quoted gives a text as YAML, with quotes only where it needs them.
func quoted(text string) string {
	if plainText.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

var plainText = regexp.MustCompile(`^[\pL°][\pL\pN°/ ]*$`)

// entry returns the row's line under tags.
func (r *row) entry() string {
	keys := []string{fmt.Sprint(r.table, ": ", r.address)}
	add := func(wanted bool, key string, value any) {
		if wanted {
			keys = append(keys, fmt.Sprint(key, ": ", value))
		}
	}
	add(r.bit >= 0, "bit", r.bit)
	add(r.bit < 0 && !r.inBits(), "type", r.form.name)
	add(r.form.length > 0, "length", r.form.length)
	add(r.form.count > 0, "count", r.form.count)
	add(r.order != "", "order", r.order)
	add(r.scale != 1, "scale", strconv.FormatFloat(r.scale, 'f', -1, 64))
	add(r.kind != "", "kind", r.kind)
	add(r.unit != "", "unit", quoted(r.unit))
	help := cmp.Or(r.help, r.label)
	add(help != "" && strings.ToLower(strings.ReplaceAll(help, " ", "_")) != r.name, "help", quoted(help))
	line := fmt.Sprintf("  %s: {%s}", r.name, strings.Join(keys, ", "))
	if r.writable && r.kind == "" {
		line += " # can be written"
	}
	return line
}

// finish leaves out the rows that the project's own checker refuses, until it takes the profile.
func (j *job) finish(rows []*row) (Result, error) {
	if slices.ContainsFunc(kept(rows), func(r *row) bool { return r.writable && r.kind == "" }) {
		j.note("What can be written is an input for now, and has a comment. Give it kind: output or kind: setting where the project is to write it.")
	}
	for range maxChecks {
		result, rowAt := j.compose(rows)
		if result.Tags == 0 {
			problems := diag.List{{File: j.file, Message: "no row of the table gives a tag"}}
			problems.Add(result.LeftOut.Err())
			return Result{}, problems
		}
		problems := check(result.Profile)
		if len(problems) == 0 {
			return result, nil
		}
		for _, p := range problems {
			if r := rowAt[p.Line]; r != nil {
				r.leaveOut("%s", p.Message)
			} else if p.File != "" { // and not only the note that checking has stopped
				return Result{}, j.tooLarge()
			}
		}
	}
	return Result{}, j.tooLarge()
}

func (j *job) tooLarge() error {
	return diag.List{{File: j.file, Message: "the table is too large for one profile; keep only the rows that the project needs"}}
}

// maxChecks bounds the work. Each check finds up to 100 problems.
const maxChecks = 5

// compose also returns the rows by their lines in the profile.
func (j *job) compose(rows []*row) (Result, map[int]*row) {
	result, rowAt := Result{Notes: j.notes, LeftOut: diag.List{}}, map[int]*row{}
	lines := []string{"# Made by takt import modbus from " + tidy(filepath.Base(j.file)) + "."}
	for _, note := range j.notes {
		lines = append(lines, "# "+note)
	}
	lines = append(lines, "model: modbus", "tags:")
	for _, r := range rows {
		if r.why == "" {
			lines = append(lines, r.entry())
			rowAt[len(lines)] = r
			continue
		}
		message := fmt.Sprintf("left out %.60q: %s", cmp.Or(r.label, r.filled()[0]), r.why)
		result.LeftOut = append(result.LeftOut, diag.Problem{File: j.file, Line: r.line, Message: message})
		lines = append(lines, fmt.Sprintf("  # line %d: %s", r.line, message))
	}
	result.Profile, result.Tags = strings.Join(lines, "\n")+"\n", len(rowAt)
	return result, rowAt
}

func check(profile string) diag.List {
	_, err := project.Read(textfile.Folder{
		project.File: `{buses: {b: {tcp: "device:502"}}, devices: {d: {model: modbus, bus: b, address: 1, profile: p.yaml}}}`, "p.yaml": profile,
	})
	return diag.Problems(err)
}
