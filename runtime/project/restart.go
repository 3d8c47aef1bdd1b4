package project

import "takt/internal/diag"

// needsRestart names the changes that cannot go online.
func (p *Project) needsRestart(running *Project) error {
	var problems diag.List
	refuse := func(key, what string) { problems.Addf(File, max(p.lines[key], 1), "%s, which needs a restart", what) }
	if p.Cycle != running.Cycle {
		refuse("cycle", "the cycle has changed")
	}
	switch was, is := running.Serve.Modbus, p.Serve.Modbus; {
	case was == nil && is != nil:
		refuse("serve", "the Modbus server is new, and with it a listening address")
	case was != nil && is == nil:
		refuse("serve", "the Modbus server is gone, and with it its listening address")
	case was != nil && was.Listen != is.Listen:
		refuse("serve", "the Modbus server's listening address has changed")
	}
	return problems.Err()
}
