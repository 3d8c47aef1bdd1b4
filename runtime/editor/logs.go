package editor

import "takt/scan"

func logsSchema() *schema {
	typ := choice("bool", "int", "real", "text")
	return named(plainName, named(plainName, anyOf(typ, object(keys{"type": typ, "unit": text().means("Shown with the column")}, "type"))))
}

func archiveSchema() *schema {
	return object(bounds("90d").with(keys{
		"tags":  list(text()).means(`Tags, signals, groups and patterns, as in "mem.shift.*"`),
		"every": duration().means("Time between two samples; 1s by default. The least and the greatest value between them are kept too"),
		"flush": duration().means("Time between two writes to the disk, 1s to 1h; 10s by default"),
	}), "tags")
}

func bounds(keep string) keys {
	return keys{
		"keep": quantity("Write a time with its unit, as in 90d.", "s", "sec", "m", "min", "h", "d").means("Older data is removed; " + keep + " by default"),
		"size": size().means("The oldest data is removed when the file reaches this size; 1GB by default"),
	}
}

var columnTypes = map[scan.Type]string{scan.Bool: "boolean", scan.Int: "integer", scan.Real: "number", scan.Text: "string"}

// annotateLogs declares no global for a project without logs.
func annotateLogs(logs []scan.Log) []byte {
	m := newMeta()
	if len(logs) > 0 {
		m.linef("\n---The logs in takt.yaml. A row is kept if the scan ends without an error.\nlogs = {}")
	}
	for _, log := range logs {
		m.linef("\n---@class (exact) takt.row.%s", log.Name)
		for _, c := range log.Columns {
			m.field(c.Name+"?", columnTypes[c.Type], c.Unit)
		}
		m.linef("\n---Adds a row, with its time.\n---@param row takt.row.%[1]s\nfunction logs.%[1]s(row) end", log.Name)
	}
	return m.Bytes()
}
