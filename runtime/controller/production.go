package controller

import (
	"takt/internal/production"
	"takt/runtime/datadir"
)

// Data reads the logs and the archive.
func (c *Controller) Data() production.Reader {
	return production.Reader{Dir: string(datadir.Of(c.opts.Dir, "").For(c.opts.Sim))}
}
