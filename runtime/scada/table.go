package scada

import (
	"cmp"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"

	"takt/internal/sheet"
	"takt/io/modbus"
	"takt/runtime/project"
	"takt/scan"
)

// A Row is one line of the map, for a panel's engineer.
type Row struct {
	Tag       string  `json:"tag"`
	Table     string  `json:"table"`
	Address   int     `json:"address"`   // zero-based, as on the wire
	Reference string  `json:"reference"` // as most panels count: 400001 is holding 0
	Bit       *int    `json:"bit"`
	Count     int     `json:"count"`
	Type      string  `json:"type"`
	Order     string  `json:"order"`
	Scale     float64 `json:"scale"`
	Offset    float64 `json:"offset"`
	Access    string  `json:"access"`
	Unit      string  `json:"unit"`
	Values    string  `json:"values"`
	Help      string  `json:"help"`
	Signal    string  `json:"signal,omitempty"`
}

var referenceDigits = map[modbus.Table]int{modbus.Coils: 0, modbus.DiscreteInputs: 1, modbus.InputRegisters: 3, modbus.HoldingRegisters: 4}

// Table describes a map.
func Table(server *project.ModbusServer) []Row {
	rows := []Row{}
	for _, m := range server.Map {
		row := Row{
			Tag: m.Tag.Name, Table: m.Table.String(), Address: m.Start, Reference: fmt.Sprintf("%d%05d", referenceDigits[m.Table], m.Start+1),
			Count: m.Count, Type: m.TypeName, Order: m.Order, Scale: cmp.Or(m.Number.Scale, 1), Offset: m.Number.Offset,
			Access: access(m), Unit: m.Tag.Unit, Values: values(m), Help: m.Tag.Help, Signal: m.Tag.Signal,
		}
		if m.Mask != 0 {
			row.Bit = new(bits.TrailingZeros16(m.Mask))
		}
		rows = append(rows, row)
	}
	return rows
}

func access(m project.Mapping) string {
	switch {
	case m.Tag.Kind == scan.CommandTag:
		return "command"
	case m.Write:
		return "read/write"
	}
	return "read"
}

func values(m project.Mapping) string {
	if m.Tag.Type != scan.Enum || m.Type == scan.Text {
		return m.Tag.Range()
	}
	var numbered []string
	for i, choice := range m.Tag.Choices {
		numbered = append(numbered, fmt.Sprint(i, "=", choice))
	}
	return strings.Join(numbered, " ")
}

// WriteCSV writes the rows under a heading. There is a column for signals only if a row has one.
func WriteCSV(w io.Writer, rows []Row) error {
	heading := strings.Fields("tag table address reference bit count type order scale offset access unit values help")
	if slices.ContainsFunc(rows, func(r Row) bool { return r.Signal != "" }) {
		heading = append(heading, "signal")
	}
	out := sheet.NewWriter(w)
	_ = out.Heading(heading...) // Flush tells of any failure
	for _, r := range rows {
		var bit any
		if r.Bit != nil {
			bit = *r.Bit
		}
		cells := []any{
			r.Tag, r.Table, r.Address, r.Reference, bit, r.Count, r.Type, r.Order,
			scan.Number(r.Scale), scan.Number(r.Offset), r.Access, r.Unit, r.Values, r.Help, r.Signal,
		}
		_ = out.Row(cells[:len(heading)]...)
	}
	return out.Flush()
}
