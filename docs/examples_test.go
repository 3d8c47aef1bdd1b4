package docs

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/runtime/commission"
	"takt/runtime/controller"
	"takt/runtime/project"
)

const (
	someBuses    = "buses:\n  line: {serial: no-such-port, baud: 19200}\n  can: {socketcan: can0}\n  plant: {mqtt: broker}\n"
	emptyProgram = "function scan() end"
)

func folderWith(t *testing.T, yaml string) textfile.Folder {
	return textfile.Folder{
		project.File: yaml, "press.lua": emptyProgram, "shift.lua": emptyProgram, "tank.lua": emptyProgram,
		"lib/valve.lua": "", "relays.eds": readFile(t, "../examples/canopen/relays.eds"),
	}
}

func TestYAMLExamplesAreProjectsOrBackups(t *testing.T) {
	for _, b := range everywhere(t, func(p page) []snippet { return p.blocksIn("yaml") }) {
		switch {
		case strings.HasPrefix(b.text, "format: takt-backup"):
			checkBackup(t, b)
			continue
		case strings.HasPrefix(b.text, "# panel.yaml"):
			checkPanel(t, b)
			continue
		case !strings.Contains(b.text, "buses:"):
			b.text = someBuses + b.text
		}
		if _, err := controller.Check(folderWith(t, b.text)); err != nil {
			t.Errorf("%s:\n%v", b.at, err)
		}
	}
}

// checkPanel takes the drawing from the manual too.
func checkPanel(t *testing.T, b snippet) {
	files := folderWith(t, someBuses+`
devices: {cell: {model: mp55, bus: can, address: 2}, meter: {model: paxdp, bus: line}}
signals: {oil: {temperature: meter.b.value}}
memory:
  {ready: {type: bool}, jog: {type: bool}, target: {type: real}, recipes: {type: real, count: 3},
   stroke.force: {type: real, count: 9}, stroke.travel: {type: real, count: 9}, stroke.points: {type: int}}
logs: {parts: {number: int}}
archive: {tags: [oil.temperature]}`)
	files["panel.yaml"], files["press.svg"] = b.text, readPage(t, "panel.md").blocksIn("xml")[0].text
	if build, err := controller.Check(files); err != nil {
		t.Errorf("%s:\n%v", b.at, err)
	} else if build.Warnings != nil {
		t.Errorf("%s:\n%v", b.at, build.Warnings.Err())
	}
}

// checkBackup relies on Diff reading the file before it opens the port, which is not there.
func checkBackup(t *testing.T, b snippet) {
	p, err := project.Read(folderWith(t, someBuses+"devices: {counter: {model: cm3001, bus: line, address: 5}}"))
	if err != nil {
		t.Fatal(err)
	}
	_, err = (&commission.Tools{Project: p}).Diff(t.Context(), "counter", commission.File{Name: "backup", Text: b.text})
	if errors.As(err, new(diag.List)) {
		t.Errorf("%s:\n%v", b.at, err)
	}
}

// luaOutsideSessions leaves out the signatures in blocks.md too, which come from the blocks' declarations.
func luaOutsideSessions(p page) []snippet {
	if p.isSession() || p.file == "blocks.md" {
		return nil
	}
	return p.blocksIn("lua")
}

func TestLuaExamplesFitTheProjectInTheManual(t *testing.T) {
	yaml := readPage(t, "project.md").blocksIn("yaml")[0].text
	yaml = strings.Replace(yaml, "memory:\n", "memory:\n  stamp: {type: int}\n", 1) // which time.md declares
	for _, b := range everywhere(t, luaOutsideSessions) {
		files := folderWith(t, yaml)
		switch _, hasOwnTest := ownBlockFile(b); {
		case hasOwnTest:
			continue
		case strings.HasPrefix(b.text, "-- tank.lua"):
			files = folderWith(t, readPage(t, "machines.md").blocksIn("yaml")[0].text)
			files["tank.lua"] = b.text
		case strings.Contains(b.text, "mem.recipes"):
			files = folderWith(t, "programs: [press.lua]\n"+readPage(t, "memory.md").blocksIn("yaml")[0].text)
			files["press.lua"] = b.text
		case strings.HasPrefix(b.text, "-- plant.lua"):
			files["plant.lua"] = b.text
		case strings.Contains(b.text, "function scan"):
			files["press.lua"] = b.text
		default:
			files["press.lua"] = "function scan(dt) " + b.text + "end"
		}
		if _, err := controller.Check(files); err != nil {
			t.Errorf("%s:\n%v", b.at, err)
		}
	}
}

func TestTheHealthExampleHasTheRealFields(t *testing.T) {
	b := readPage(t, "install.md").blocksIn("json")[0]
	decoder := json.NewDecoder(strings.NewReader(b.text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(new(controller.Health)); err != nil {
		t.Errorf("%s: %v", b.at, err)
	}
}
