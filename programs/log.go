package programs

import (
	"strings"

	"takt/programs/internal/lua"
	"takt/scan"
)

const (
	maxLineLength = 1000
	maxEarlyLines = 100
)

type logLine struct {
	level scan.EventKind
	text  string
}

// openLog adds print and log.*. Lines leave with the cycle's output, so the scan never waits for them.
func (p *Program) openLog() {
	p.vm.Library("", []lua.Entry{{Name: "print", Run: p.logger(scan.Info)}})
	p.vm.Library("log", []lua.Entry{
		{Name: "debug", Run: p.logger(scan.Debug)}, {Name: "info", Run: p.logger(scan.Info)},
		{Name: "warn", Run: p.logger(scan.Warning)}, {Name: "error", Run: p.logger(scan.Error)},
	})
}

func (p *Program) logger(level scan.EventKind) lua.Native {
	return func(vm *lua.VM) int {
		var line strings.Builder
		for i := 1; i <= vm.Count() && line.Len() <= maxLineLength; i++ {
			if i > 1 {
				line.WriteByte(' ')
			}
			text := vm.ToString(vm.Arg(i))
			line.WriteString(text[:min(len(text), maxLineLength+1)])
		}
		text := line.String()
		if len(text) > maxLineLength {
			text = strings.ToValidUTF8(text[:maxLineLength], "") + "..."
		}
		if p.cycle != nil {
			p.cycle.Log(level, text)
		} else if len(p.loading) < maxEarlyLines {
			p.loading = append(p.loading, logLine{level, text})
		}
		return 0
	}
}
