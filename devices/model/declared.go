package model

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"takt/internal/conf"
	"takt/io/driver"
	"takt/scan"
)

// PointKeys are the keys of a tag that a project declares itself, whatever the protocol.
var PointKeys = []string{"kind", "unit", "min", "max", "help", "value", "volatile", "wears", "refresh", "invalid", "count", "invert"}

// Declared returns the entries under a device's tags key whose names can be used.
func Declared(tags conf.Node, builtIn ...string) []conf.Node {
	var sound []conf.Node
	taken := map[string]string{"online": "tag"} // or "group"
	for _, name := range builtIn {
		taken[name] = "tag"
	}
	for _, n := range tags.Entries() {
		parts, ok := strings.Split(n.Key, "."), true
		for i, part := range parts {
			name, prefix := n, strings.Join(parts[:i+1], ".")
			role := map[bool]string{true: "tag", false: "group"}[i == len(parts)-1]
			if name.Key = part; ok && (taken[prefix] == "tag" || taken[prefix] == "group" && role == "tag") {
				n.Errorf("%s is taken by another tag; choose another name", prefix)
				ok = false
			}
			if ok = ok && name.CheckName(); ok {
				taken[prefix] = role
			}
		}
		if ok {
			sound = append(sound, n)
		}
	}
	return sound
}

// ReadTyped reads a tag's type, choices, unit and help.
func ReadTyped(keys conf.Fields) scan.Tag {
	types := map[string]scan.Type{"bool": scan.Bool, "int": scan.Int, "real": scan.Real, "text": scan.Text, "enum": scan.Enum}
	t := scan.Tag{Unit: keys.Get("unit").String(), Help: keys.Get("help").String()}
	t.Type = types[keys.Need("type", "real").Choice("real", "bool", "int", "real", "text", "enum")]
	for _, choice := range keys.Get("choices").Items() {
		t.Choices = append(t.Choices, strings.ToLower(choice.String()))
	}
	if (t.Type == scan.Enum) != (len(t.Choices) > 0) {
		keys.Errorf("type: enum and choices: [a, b] go together")
		t.Type = scan.Text
	}
	return t
}

// ReadPoint completes a declared tag, whose type and widest range are set. It returns the value
// that a command always sends, if it has one.
func ReadPoint(p *driver.Point, keys conf.Fields) (fixed scan.Value) {
	kinds := map[string]scan.Kind{"input": scan.InputTag, "output": scan.OutputTag, "setting": scan.SettingTag, "command": scan.CommandTag}
	p.Name, p.Kind = keys.Key, kinds[keys.Get("kind").Choice(p.Kind.String(), "input", "output", "setting", "command")]
	p.Unit, p.Help, p.Volatile = keys.Get("unit").String(), cmp.Or(keys.Get("help").String(), p.Help), keys.Get("volatile").Bool()
	readRange(p, keys)
	readUpkeep(p, keys)
	n := keys.Get("value")
	if n.Exists() && p.Kind != scan.CommandTag {
		n.Errorf("value is what a command sends; a setting's goes under the device's settings, and an output's under safe")
	} else if text, ok := n.Text(); ok {
		var err error
		if fixed, err = p.Parse(text); err == nil {
			err = p.CheckRange(fixed)
		}
		if err != nil {
			n.Errorf("%v", err)
		}
	} else if p.Kind == scan.CommandTag && p.Type == scan.Bool {
		fixed = scan.BoolValue(true)
	}
	if fixed.IsSet() {
		p.Type, p.Min, p.Max = scan.Void, 0, 0
	}
	return fixed
}

// ReadInvert reports whether a declared tag is true where the device has 0.
func ReadInvert(p *driver.Point, keys conf.Fields) bool {
	n := keys.Get("invert")
	switch {
	case !n.Bool():
	case p.Kind == scan.CommandTag:
		n.Errorf("invert does not apply to a command; for one that writes 0, give value: false")
	case p.Type != scan.Bool:
		n.Errorf("invert is for a bool, and %s is none; to reverse a number, give it a negative scale", p.Name)
	default:
		return true
	}
	return false
}

func readUpkeep(p *driver.Point, keys conf.Fields) {
	refresh, wears := keys.Get("refresh"), keys.Get("wears")
	p.Refresh, p.Wears = refresh.Duration(0, time.Millisecond, time.Hour), wears.Bool()
	if refresh.Exists() && p.Kind != scan.OutputTag {
		refresh.Errorf("refresh is for an output; give %s the kind output, or leave refresh out", p.Name)
	}
	if wears.Exists() && p.Kind != scan.CommandTag {
		wears.Errorf("wears is for a command; a setting counts as wearing the device unless it is volatile")
	}
}

func readRange(p *driver.Point, keys conf.Fields) {
	low, high := keys.Get("min"), keys.Get("max")
	switch {
	case !low.Exists() && !high.Exists():
	case p.Type != scan.Int && p.Type != scan.Real, p.Kind == scan.InputTag:
		keys.Errorf("min and max limit a number that is written, and %s is none", p.Name)
	case !p.HasRange() && (!low.Exists() || !high.Exists()):
		keys.Errorf("%s needs both min and max, or neither", p.Name)
	default:
		wide := p.Tag
		p.Min, p.Max = low.Float(p.Min), high.Float(p.Max)
		if !p.HasRange() {
			keys.Errorf("min must be below max")
		} else if err := errors.Join(wide.CheckType(scan.Number(p.Min)), wide.CheckType(scan.Number(p.Max)),
			wide.CheckRange(scan.Number(p.Min)), wide.CheckRange(scan.Number(p.Max))); err != nil {
			keys.Errorf("min and max must fit the type: %s", strings.ReplaceAll(err.Error(), "\n", "; "))
		}
	}
}
