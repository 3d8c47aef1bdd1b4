package project

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/scan"
)

const moduleProfile = `order: cdab
poll: 50ms
tags:
  level: {input: 0, type: int16, scale: 0.1, unit: m}
  out: {coil: 0, count: 3, kind: output}
  limit: {holding: 4, type: uint32, count: 2, kind: setting}
safe:
  out[2]: true
  out: hold
settings: {limit: [5, 6]}
`

// twoModules has the devices a and b on lines 3 and 4. Each takes the profile, and b also has keys of its own.
func twoModules(profile, own string) textfile.Folder {
	return textfile.Folder{"profiles/m.yaml": profile, File: `buses: {net: {tcp: "x:502"}}
devices:
  a: {model: modbus, bus: net, address: 1, profile: profiles/m.yaml}
  b: {model: modbus, bus: net, address: 2, profile: .\profiles\m.yaml, ` + own + "}"}
}

func describeDevice(d *Device) string {
	text := fmt.Sprint(d.Poll)
	for _, t := range d.Tags {
		text += fmt.Sprintf("; %s %s", t.Name, strings.TrimSpace(t.Origin+" "+t.Unit))
		switch {
		case t.SafeHold:
			text += " hold"
		case t.Kind == scan.OutputTag:
			text += fmt.Sprint(" ", t.SafeValue())
		case t.Initial.IsSet():
			text += fmt.Sprint(" ", t.Initial)
		}
	}
	return text
}

func TestADeviceAddsToItsProfileAndOverridesIt(t *testing.T) {
	const a = "50ms; a.level input 0 m; a.out[1] coil 0 hold; a.out[2] coil 1 true; a.out[3] coil 2 hold; a.limit[1] holding 4 5; a.limit[2] holding 6 6"
	for own, b := range map[string]string{
		`poll: 1s, tags: {door: {discrete: 1}, level: {unit: cm}, out: {count: 2, invert: true}}, safe: {out: false}, settings: {"limit[2]": 9}`: "1s; b.level input 0 cm; " +
			"b.out[1] coil 0, inverted false; b.out[2] coil 1, inverted false; b.limit[1] holding 4 5; b.limit[2] holding 6 9; b.door discrete 1",
		`tags: {level: {holding: 9}}, safe: {out: [true, hold, true], "out[3]": false}, settings: {limit: 1}`: "50ms; b.level holding 9; " +
			"b.out[1] coil 0 true; b.out[2] coil 1 hold; b.out[3] coil 2 false; b.limit[1] holding 4 1; b.limit[2] holding 6 1",
	} {
		build, err := Load(twoModules(moduleProfile, own), nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := describeDevice(build.Devices[0])+"\n"+describeDevice(build.Devices[1]), a+"\n"+b; got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
		if build.Sources["profiles/m.yaml"] != moduleProfile {
			t.Error("the profile is not among the sources")
		}
	}
}

func TestAProfileNamesTheEDSFile(t *testing.T) {
	eds, err := os.ReadFile("../../examples/canopen/relays.eds")
	if err != nil {
		t.Fatal(err)
	}
	p, err := Read(textfile.Folder{
		"relays.eds": string(eds), "r.yaml": "model: CANopen\neds: relays.eds\npdo: sync\ntags: {out: {object: '6200:01', bit: 0, count: 2, kind: output}}",
		File: "buses: {can: {socketcan: can0}}\ndevices: {r: {model: canopen, bus: can, address: 3, profile: r.yaml, safe: {out: true}}}",
	})
	if err != nil {
		t.Fatal(err)
	}
	if got := p.Devices[0].Tags[1]; got.Name != "r.out[2]" || !got.Safe.Bool() {
		t.Errorf("got %+v", got)
	}
}

func TestOnlyWhatAProfileSaysOfTheWiringCountsAsAChangeOfIt(t *testing.T) {
	keysOf := func(profile string) string {
		p, err := Read(twoModules(profile, ""))
		if err != nil {
			t.Fatal(err)
		}
		return p.Devices[0].ownKeys
	}
	for _, c := range []struct {
		old, new string
		changes  bool
	}{{"cdab", "abcd", true}, {"count: 3", "count: 3, invert: true", true}, {"poll", "# a remark\npoll", false}, {"[5, 6]", "7", false}} {
		if changed := keysOf(strings.Replace(moduleProfile, c.old, c.new, 1)) != keysOf(moduleProfile); changed != c.changes {
			t.Errorf("%q for %q: changed is %v", c.new, c.old, changed)
		}
	}
}

func TestAMistakeInAProfileOrAnArrayGetsOneMessage(t *testing.T) {
	for _, c := range []struct{ old, new, own, want string }{
		{"int16", "int17", "", `profiles/m.yaml:4: type cannot be "int17"`},
		{"count: 3", "count: 1000000000", "", "profiles/m.yaml:5: count takes a whole number from 1 to 65536, not 1000000000"},
		{"count: 2", "count: 32767", "", "profiles/m.yaml:6: 32767 elements from holding 4 reach past the last address"},
		{"out[2]", "out[4]", "", `profiles/m.yaml:8: a has no "out[4]"; the elements of out are "out[1]" to "out[3]"`},
		{"out: hold", "out: half", "", "profiles/m.yaml:9: "},
		{"[5, 6]", "[5]", "", "profiles/m.yaml:10: limit has 2 elements, and this list has 1"},
		{"poll: 50ms", "address: 1", "", "profiles/m.yaml:2: address belongs to each device"},
		{"poll: 50ms", "profile: profiles/m.yaml", "", "profiles/m.yaml:2: profile belongs to each device"},
		{"poll", "pol", "", `profiles/m.yaml:2: unknown key "pol" in profiles/m.yaml`},
		{"  level", "\tlevel", "", "profiles/m.yaml:4: this line is indented with a tab"},
		{moduleProfile, "", "", "profiles/m.yaml:1: the profile is empty"},
		{moduleProfile, "[a]", "", "profiles/m.yaml:1: profiles/m.yaml takes keys with values"},
		{"", "", "tags: {level: {kind: output}}", "takt.yaml:4: only a coil or a holding register can be written"},
		{"", "", "tags: {level: {invert: true}}", "takt.yaml:4: invert is for a bool"},
		{"", "", "tags: {levl: {unit: cm}}", "takt.yaml:4: levl needs its zero-based address"},
		{"", "", "tags: {more: {coil: 1, count: 9, kind: output}}", "takt.yaml:4: out[2] and more[1] would both drive coil 1"},
		{"", "", "tags: {x: {discrete: 0, count: 65536}, y: {input: 0, count: 65536}}", "takt.yaml:4: with y the device has more than 100000 tags"},
		{"", "", "safe: {limit: 1}", "takt.yaml:4: safe takes outputs, and b.limit is of the kind setting"},
		{"", "", "safe: {out[1]: true}", `takt.yaml:4: found an invalid key for this map; between braces, put a name with an index in quotes`},
	} {
		_, err := Load(twoModules(strings.Replace(moduleProfile, c.old, c.new, 1), c.own), nil)
		if problems := diag.Problems(err); len(problems) != 1 || !strings.HasPrefix(problems[0].Error(), c.want) {
			t.Errorf("%s%s: got %v\nwant %s", c.new, c.own, err, c.want)
		}
	}
}

func TestAProfileThatCannotBeUsed(t *testing.T) {
	for name, want := range map[string]string{
		"m.yaml": `there is no file m.yaml`, "../m.yaml": "cannot be a profile", "takt.yaml": "cannot be a profile", "m.csv": "cannot be a profile",
		".takt/m.yaml": "cannot be a profile", "can.yaml": "can.yaml is for the model canopen",
	} {
		files := twoModules(moduleProfile, "")
		files["can.yaml"], files[File] = "model: canopen", strings.Replace(files[File], "profiles/m.yaml", name, 1)
		if _, err := Load(files, nil); len(diag.Problems(err)) != 1 || !strings.HasPrefix(err.Error(), "takt.yaml:3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
