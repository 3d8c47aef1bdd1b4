package scan

import (
	"fmt"
	"slices"
)

// maxRows bounds the rows of one program's scan.
const maxRows = 100

// A Log is a table to which programs add rows, such as one for each part.
type Log struct {
	Name    string
	Columns []Column
}

// A Column is one of a log's.
type Column struct {
	Name string
	Type Type
	Unit string
}

// Equal reports whether two logs are declared alike.
func (l Log) Equal(other Log) bool {
	return l.Name == other.Name && slices.Equal(l.Columns, other.Columns)
}

// A Row has a value for each column of its log. One that the program has left out is not set.
type Row struct {
	Log    *Log
	Values []Value
}

// AddRow takes values of the right types, and keeps the slice. The row leaves with the cycle's output,
// unless the scan is undone.
func (c *Cycle) AddRow(log *Log, values []Value) error {
	if c.rows++; c.rows > maxRows {
		return fmt.Errorf("more than %d rows in one scan; add the others in the next scans", maxRows)
	}
	c.image.out.Rows = append(c.image.out.Rows, Row{log, values})
	return nil
}
