package programs

import (
	"fmt"
	"strings"

	"takt/programs/internal/blocks"
)

// BlockReference returns the manual's page on the blocks, in Markdown.
func BlockReference() string {
	var page strings.Builder
	page.WriteString(`# Blocks

<!-- Generated from the blocks' declarations by "make docs". -->

Make a block once, at file level, and call it in ` + "`scan`" + ` with its inputs. Parameters go in order, or by
name in a table: ` + "`pid{kp = 2, ki = 0.5, min = 0, max = 100}`" + `. Every pin can be read as a field, and
parameters can be assigned. Times are in seconds. A logic input takes true, false or nil, never a number.

A timer counts from the call that started it, also through scans that do not call it, but not while
its program is stopped. ` + "`pid`, `ramp`, `lowpass`, `average` and `integrate`" + ` advance by one scan a call, so call them in every scan.
You can also write [a block of your own](lua.md#a-block-of-your-own).
`)
	for _, k := range blocks.Kinds {
		fmt.Fprintf(&page, "\n## %s\n\n%s\n\n```lua\nlocal b = %s(%s)\n%s = b(%s)\n```\n\n| Pin | Role | Type | Meaning |\n|---|---|---|---|\n",
			k.Name, k.Help, k.Name, pinList(k, blocks.Parameter), pinList(k, blocks.Result), pinList(k, blocks.Input))
		for _, p := range k.Pins() {
			if p.Role != blocks.Hidden {
				fmt.Fprintf(&page, "| `%s` | %s | %s | %s |\n", p.Name, roleName(p), p.TypeName(), p.Help)
			}
		}
	}
	return page.String()
}

func pinList(k *blocks.Kind, role blocks.Role) string {
	var names []string
	for _, p := range k.Pins() {
		if p.Role == role {
			names = append(names, p.Name)
		}
	}
	return strings.Join(names, ", ")
}

var roles = [...]string{blocks.Parameter: "parameter", blocks.Input: "input", blocks.Result: "result", blocks.Field: "field"}

func roleName(p blocks.Pin) string {
	name := roles[p.Role]
	switch {
	case p.Optional:
		return name + ", optional"
	case p.Settable:
		return name + ", assignable"
	}
	return name
}

// A Block describes a kind of block to an editor.
type Block struct {
	Name string `json:"name"`
	Help string `json:"help"`
	Pins []Pin  `json:"pins"`
}

// A Pin is one of a block's parameters, inputs, results or fields.
type Pin struct {
	Name     string `json:"name"`
	Role     string `json:"role"`
	Type     string `json:"type"`
	Optional bool   `json:"optional"`
	Help     string `json:"help"`
}

// Blocks describes every kind of block.
func Blocks() (all []Block) {
	for _, k := range blocks.Kinds {
		b := Block{Name: k.Name, Help: k.Help}
		for _, p := range k.Pins() {
			if p.Role != blocks.Hidden {
				b.Pins = append(b.Pins, Pin{p.Name, roles[p.Role], p.TypeName(), p.Optional, p.Help})
			}
		}
		all = append(all, b)
	}
	return all
}
