package scan

// Has reports whether an ID is that of a tag, and not of one that a reload has removed or has yet to bring.
func (l *Layout) Has(id ID) bool { return int(id) < len(l.tags) && l.tags[id].Name != "" }
