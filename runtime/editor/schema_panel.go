package editor

import (
	"fmt"

	"takt/runtime/internal/panel"
)

const panelSchemaFile = Folder + "/panel.schema.json"

func panelSchema() *schema {
	definitions, tile := keys{}, anyOf()
	for _, kind := range panel.Kinds {
		tile.AnyOf = append(tile.AnyOf, definitions.define(kind.Name, tileSchema(kind)))
	}
	page := object(keys{"title": text().means("The page's name"), "tiles": list(tile).means("In the order in which they fill the page")}, "tiles")
	control := choice(panel.Controls...)
	s := object(keys{
		"title":    text().means("The name at the top of the panel"),
		"controls": anyOf(list(control), control).means("What the operator can do to the controller"),
		"pages":    list(page),
	}, "pages")
	s.Draft, s.Definitions = "http://json-schema.org/draft-07/schema#", definitions
	return s.means("The operator's panel")
}

func tileSchema(kind panel.Kind) *schema {
	properties, needed := keys{}, []string{kind.Name}
	for _, key := range kind.AllKeys() {
		if properties[key.Name] = tileKey(key).means(key.Help); key.Needed {
			needed = append(needed, key.Name)
		}
	}
	return object(properties, needed...).means(kind.Help)
}

func tileKey(key panel.Key) *schema {
	switch key.Shape {
	case panel.Texts:
		return anyOf(list(text()), text())
	case panel.Flag:
		return boolean()
	case panel.Whole:
		return whole().within(float64(key.Min), float64(key.Max))
	case panel.Pair:
		return list(anyOf(number(), &schema{Type: []string{"null"}}))
	case panel.Time:
		return quantity("Write a time with its unit, as in 8h.", "s", "sec", "m", "min", "h", "d")
	case panel.Choice:
		return choice(key.Words...)
	}
	return text()
}

// panelFiles returns the schema of the panel, if the project has one, and how to use it.
func panelFiles(dir string) (files []file, advice []string, err error) {
	if !mentions(dir, panel.File, "tiles") {
		return nil, nil, nil
	}
	if !mentions(dir, panel.File, "$schema") {
		advice = append(advice, fmt.Sprintf("For completion in %s, begin it with: # yaml-language-server: $schema=%s", panel.File, panelSchemaFile))
	}
	data, err := panelSchema().encode()
	return []file{{panelSchemaFile, data}}, advice, err
}
