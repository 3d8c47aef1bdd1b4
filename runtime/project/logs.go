package project

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

// Limits on the logs.
const (
	maxLogs    = 64
	maxColumns = 200
	maxLogName = 64
)

var columnTypes = map[string]scan.Type{"bool": scan.Bool, "int": scan.Int, "real": scan.Real, "text": scan.Text}

// ownColumns are those that every log has, in the file or in CSV, and SQLite's names for row_id.
var ownColumns = []string{"time", "row_id", "unix_ms", "unix_time", "rowid", "_rowid_", "oid"}

func (p *Project) readLogs(section conf.Node) {
	problems := section.Problems()
	for _, n := range distinctNames(section, "logs", maxLogs) {
		if lower := strings.ToLower(n.Key); strings.HasPrefix(lower, "takt_") || strings.HasPrefix(lower, "sqlite_") {
			n.Errorf("a log's name cannot begin with takt_ or sqlite_, which the file needs for itself")
		} else if !n.IsMap() || len(n.Entries()) == 0 {
			n.Errorf("the log %s needs its columns and their types, as in {number: int, verdict: text}", n.Key)
		} else {
			p.Logs = append(p.Logs, readLog(n))
		}
	}
	p.incomplete = p.incomplete || section.Problems() > problems // or each use of the log would be another error
}

func readLog(n conf.Node) scan.Log {
	log := scan.Log{Name: n.Key}
	for _, c := range distinctNames(n, "columns", maxColumns) {
		column, typ := scan.Column{Name: c.Key}, c
		if slices.Contains(ownColumns, strings.ToLower(c.Key)) {
			c.Errorf("every row has its %s already; leave this column out, or give it another name", c.Key)
		}
		if c.IsMap() {
			keys := c.Fields().Allow("type", "unit")
			typ, column.Unit = keys.Need("type", "real"), keys.Get("unit").String()
		} else if c.IsEmpty() {
			c.Errorf("the column %s needs a type: bool, int, real or text", c.Key)
			continue
		}
		column.Type = columnTypes[typ.Choice("real", "bool", "int", "real", "text")]
		log.Columns = append(log.Columns, column)
	}
	return log
}

// distinctNames returns the entries whose keys suit both Lua and SQLite, to which case is nothing.
func distinctNames(section conf.Node, what string, most int) (sound []conf.Node) {
	taken := map[string]string{}
	for _, n := range section.Entries() {
		switch other := taken[strings.ToLower(n.Key)]; {
		case len(sound) == most:
			n.Errorf("there are more than %d %s", most, what)
			return sound
		case len(n.Key) > maxLogName:
			n.Errorf("a name has at most %d characters", maxLogName)
		case other != "":
			n.Errorf("%s differs from %s only in case; rename one", n.Key, other)
		case n.CheckName():
			taken[strings.ToLower(n.Key)], sound = n.Key, append(sound, n)
		}
	}
	return sound
}

// logWarnings finds logs that no program can reach.
func (b *Build) logWarnings() (found diag.Warnings) {
	isSignal := slices.ContainsFunc(b.Signals, func(s scan.Signal) bool { return scan.SplitName(s.Name)[0] == "logs" })
	if len(b.Logs) > 0 && (isSignal || b.Device("logs") != nil) {
		found.Addf(File, cmp.Or(b.lines["logs"], 1), "a device or a signal is called logs, so no program can add rows to these; rename it")
	}
	return found
}
