// Package lua is a machine for Lua 5.1 that gives the same results on every computer, within limits.
//
// Package compile makes its code from gopher-lua's syntax tree, and package stdlib has its libraries.
// Package conformance compares the three with the reference interpreter.
//
// Recordings are replayed by running their programs again, so more than the language is fixed:
// the order of pairs (table.go), what an instruction counts for (meter.go, and tariff.go in package
// compile), and what a value counts for (memory.go). A change to any of them breaks old recordings.
package lua
