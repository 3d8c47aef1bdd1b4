package programs

import (
	"fmt"
	"strings"

	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
)

// A program that assigns a global such as "average" means its own variable, and not the block that a later release
// has added. The block must then be absent from the start, since "average = average or 0" expects nil.

// yieldNames follows the compiling of each file.
func (p *Program) yieldNames() {
	p.yieldLogs()
	for _, k := range blocks.Later {
		if !p.usage.assigns(k.Name) {
			continue
		}
		if fn, ok := p.vm.Globals.Field(k.Name).Plain().(*lua.Function); ok && fn.Proto == nil && p.usage.builtin[k.Name] {
			p.vm.Globals.SetField(k.Name, lua.Nil)
			delete(p.usage.builtin, k.Name)
		}
	}
}

func (u *usage) assigns(global string) bool { return u.assigned[global] || u.assigned["_G."+global] }

// yieldedAdvice explains the failure of "blink = blink(0.5)".
func (u *usage) yieldedAdvice(failure string) string {
	for _, k := range blocks.Later {
		if u.assigns(k.Name) && u.program.edition != FirstEdition && strings.Contains(failure, "call global '"+k.Name+"' (a nil value)") {
			return fmt.Sprintf("; the program has a global %s of its own, which hides the block; give that another name, or make it local", k.Name)
		}
	}
	return ""
}
