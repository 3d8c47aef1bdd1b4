package scada

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"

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
	records := [][]string{strings.Fields("tag table address reference bit count type order scale offset access unit values help")}
	for _, r := range rows {
		bit := ""
		if r.Bit != nil {
			bit = fmt.Sprint(*r.Bit)
		}
		records = append(records, []string{
			r.Tag, r.Table, fmt.Sprint(r.Address), r.Reference, bit, fmt.Sprint(r.Count), r.Type, r.Order,
			scan.Number(r.Scale).String(), scan.Number(r.Offset).String(), r.Access, r.Unit, r.Values, r.Help,
		})
	}
	if slices.ContainsFunc(rows, func(r Row) bool { return r.Signal != "" }) {
		records[0] = append(records[0], "signal")
		for i, r := range rows {
			records[i+1] = append(records[i+1], r.Signal)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}
