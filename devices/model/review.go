package model

import (
	"slices"

	"takt/internal/diag"
	"takt/io/serial"
	"takt/scan"
)

// A Review is one device of a project that has no errors, for its model's Check.
type Review struct {
	Member
	Neighbours []Member // the other devices on its bus
	Format     serial.Format
	Kept       []Kept

	AddressAt, FormatAt Place
	Warnings            diag.Warnings
}

// A Member is a device as the others on its bus hear it.
type Member struct {
	Name       string
	Protocol   Protocol
	Address    int
	FirstBytes FirstBytes
}

// FirstBytes lists the bytes with which a device's frames can begin.
type FirstBytes struct{ Requests, Replies string }

// Kept is one place where takt.yaml or a program gives a value to a setting, which Takt then keeps.
type Kept struct {
	Setting string     // without the device's name
	Value   scan.Value // unset if a program computes it
	At      Place
}

// A Place is a line in one of the project's files.
type Place struct {
	File string
	Line int
}

// Warnf adds a warning. It should say what is wrong, and how to mend it.
func (r *Review) Warnf(at Place, format string, args ...any) {
	r.Warnings.Addf(at.File, at.Line, format, args...)
}

// KeptAs returns the places that give one setting a value.
func (r *Review) KeptAs(setting string) []Kept {
	return slices.DeleteFunc(slices.Clone(r.Kept), func(k Kept) bool { return k.Setting != setting })
}
