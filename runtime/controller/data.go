package controller

import "takt/runtime/datadir"

// DataDir returns the folder that OpenStore was given, or "" where nothing is stored.
func (c *Controller) DataDir() datadir.Dir { return c.chosen.dir }
