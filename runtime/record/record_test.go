package record_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"takt/internal/textfile"
	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/runtime/record"
	"takt/runtime/sources"
	"takt/scan"
)

var small = controllertest.Files{
	"takt.yaml": `cycle: 100ms
programs: [main.lua]
buses: {line: {serial: /dev/ttyUSB0, baud: 115200}}
devices:
  d: {model: modbus, bus: line, address: 1, tags: {level: {input: 0}, valve: {coil: 0, kind: output}, gain: {holding: 0, kind: setting}, go: {coil: 1, kind: command}}}
memory: {limit: {type: int, initial: 50}, note: {type: text, initial: "=1+1"}, idle: {type: bool}}
`,
	"plant.lua": "local t = 0\nfunction scan(dt) t = t + dt d.level = math.floor(t) end",
	"main.lua": `local MARGIN = 0
local rose = r_trig()
function scan()
  local high = d.level > mem.limit + MARGIN
  d.valve = high
  d.gain = high and 2 or 1
  if rose(high) then d.go() end
  assert(mem.limit >= 0, "negative")
end`,
}

func open(t *testing.T, path string) *record.Recording {
	t.Helper()
	r, err := record.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func recordSmall(t *testing.T, operate func(ctx context.Context, c *controller.Controller)) (dir, file string) {
	dir, file = t.TempDir(), filepath.Join(t.TempDir(), "run.takt")
	small.Write(t, dir)
	run(t, dir, controller.Options{Sim: true}, file, operate)
	return dir, file
}

func wait(d time.Duration) func(context.Context, *controller.Controller) {
	return func(context.Context, *controller.Controller) { time.Sleep(d) }
}

func TestWhy(t *testing.T) {
	dir, _ := recordSmall(t, func(ctx context.Context, c *controller.Controller) {
		expect := func(after error, tag, cause, want string) {
			t.Helper()
			if why, err := c.Why(ctx, tag, 0); after != nil || err != nil || why.Cause != cause || !strings.Contains(fmt.Sprintf("%+v", why), want) {
				t.Errorf("%s: %+v: %v, %v", tag, why, after, err)
			}
		}
		time.Sleep(200 * time.Second)
		expect(nil, "d.valve", "program", "File:main.lua Line:5 Source:d.valve = high Reads:[{Name:d.level Value:51 File:main.lua Line:4 Signal:} {Name:mem.limit Value:50")
		expect(nil, "d.go", "program", "Line:7")
		expect(nil, "d.level", "device", "driver of d")
		expect(nil, "mem.limit", "project", "Cycle:1 ")
		expect(c.Force("d.valve", scan.BoolValue(false), "Ada"), "d.valve", "force", "forced to false, by Ada")
		expect(c.Unforce("d.valve", "Ada"), "d.valve", "force", "no longer forced")
		expect(c.Stop("Ada"), "d.valve", "stop", "by Ada")
		expect(c.Start("Ada"), "d.valve", "program", "Value:true")
		expect(c.Set(ctx, "mem.limit", scan.Number(-1), "Ada"), "mem.limit", "operator", "set to -1, by Ada")
		expect(nil, "d.valve", "fault", "main.lua:8: negative")
	})
	if why, err := open(t, filepath.Join(dir, "recorder")).Why("d.valve", 300); err != nil || why.Value != scan.BoolValue(false) || why.Cycle > 30 {
		t.Errorf("%+v: %v", why, err)
	}
	kept := open(t, filepath.Join(dir, "recorder/faults/000000001-main.takt"))
	if result, err := kept.Replay(t.Context(), record.Replay{}); err != nil || result.Seconds < 60 {
		t.Errorf("%+v: %v", result, err)
	} else if why, _ := kept.Why("d.valve", 0); why.Cause != "fault" {
		t.Errorf("%+v", why)
	}
}

func edited(old, next string) fs.FS {
	return textfile.Folder{"takt.yaml": small["takt.yaml"], "main.lua": strings.Replace(small["main.lua"], old, next, 1)}
}

func TestEditedLogic(t *testing.T) {
	_, file := recordSmall(t, func(ctx context.Context, c *controller.Controller) {
		time.Sleep(130 * time.Second)
		result, err := c.Rehearse(ctx, []sources.File{{Name: "main.lua", Text: strings.Replace(small["main.lua"], "= 0", "= 500", 1)}})
		if err != nil || len(result.Differences) != 3 {
			t.Errorf("%+v: %v", result, err)
		}
	})
	for _, c := range []struct {
		old, next string
		from      uint64
		want      string
	}{
		{"local high", "-- a comment\nlocal high", 0, ""},
		{"local high", "-- a comment\nlocal high", 700, ""},
		{"= 0", "= 5", 0, "d.valve@51 true/false, d.gain@51 2/1, d.go@51 sent/not sent, "},
		{"= 0", "= 50", 700, "d.valve@70 true/false, d.gain@70 2/1, d.go@101 not sent/sent, "},
		{"mem.limit >= 0", "d.level < 20", 0, "program main@20 no fault/faulted, d.valve@51 true/false, d.gain@51 2/1, d.go@51 sent/not sent, "},
	} {
		result, err := open(t, file).Replay(t.Context(), record.Replay{From: c.from, With: edited(c.old, c.next)})
		got := ""
		for _, d := range result.Differences {
			got += fmt.Sprintf("%s@%d %s/%s, ", d.Name, d.Cycle/10, d.Recorded, d.Edited)
		}
		if err != nil || got != c.want {
			t.Errorf("%q from %d: %s %v", c.next, c.from, got, err)
		}
	}
}

func TestExport(t *testing.T) {
	_, file := recordSmall(t, wait(60*time.Second))
	var text strings.Builder
	export := record.NewExport(&text, []string{"d.level", "mem.n*", "main.rose.q"})
	_, err := open(t, file).Replay(t.Context(), record.Replay{From: 556, To: 556, Export: export})
	if export.Flush(); err != nil || text.String() != "cycle,time,clock,d.level,mem.note,main.rose.q\n556,55.5,2000-01-01T00:00:55.500Z,55,'=1+1,false\n" {
		t.Errorf("%q: %v", text.String(), err)
	}
}

func TestCutAndDamagedFiles(t *testing.T) {
	_, file := recordSmall(t, wait(20*time.Second))
	whole, _ := os.ReadFile(file)
	replay := func(data []byte) (record.Result, error) {
		_ = os.WriteFile(file, data, 0o600)
		r, err := record.Open(file)
		if err != nil {
			return record.Result{}, err
		}
		return r.Replay(t.Context(), record.Replay{})
	}
	all, _ := replay(whole)
	for back := 1; back < 300; back += 13 {
		if result, err := replay(whole[:len(whole)-back]); err != nil || result.Cycles >= all.Cycles || result.Cycles < all.Cycles-50 {
			t.Errorf("without %d bytes: %+v: %v", back, result, err)
		}
	}
	for at := 0; at < len(whole); at += 97 {
		spoiled := append([]byte{}, whole...)
		spoiled[at] ^= 4
		if _, err := replay(spoiled); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("byte %d: %v", at, err)
		}
	}
	if _, err := replay([]byte(strings.Replace(string(whole), "/2\n", "/3\n", 1))); err == nil || !strings.Contains(err.Error(), "a later release") {
		t.Error(err)
	}
}

func TestARecordingOfFormatOneStillReplays(t *testing.T) {
	for from, want := range map[uint64]uint64{0: 7000, 6501: 500} {
		if result, err := open(t, "testdata/format1.takt").Replay(t.Context(), record.Replay{From: from}); err != nil || result.Cycles != want {
			t.Errorf("%+v: %v", result, err)
		}
	}
}

// It has a list that a reload reorders, a refused reload and a reset. Never record it again.
func TestARecordingOfFormatTwoStillReplays(t *testing.T) {
	for from, want := range map[uint64]uint64{0: 650, 621: 30} {
		if result, err := open(t, "testdata/format2.takt").Replay(t.Context(), record.Replay{From: from}); err != nil || result.Cycles != want {
			t.Errorf("%+v: %v", result, err)
		}
	}
}

func TestARunWithAnOutputThatHoldsReplays(t *testing.T) {
	dir, file := t.TempDir(), filepath.Join(t.TempDir(), "run.takt")
	files := maps.Clone(small)
	files["takt.yaml"] = strings.Replace(small["takt.yaml"], "address: 1,", "address: 1, safe: {valve: hold},", 1)
	files.Write(t, dir)
	run(t, dir, controller.Options{Sim: true}, file, func(_ context.Context, c *controller.Controller) {
		time.Sleep(55 * time.Second)
		if err := errors.Join(c.Force("d.valve", scan.BoolValue(false), "Ada"), c.Stop("Ada")); err != nil {
			t.Error(err)
		}
		time.Sleep(70 * time.Second)
	})
	if _, err := open(t, file).Replay(t.Context(), record.Replay{}); err != nil {
		t.Error(err)
	}
	if why, err := open(t, file).Why("d.valve", 0); err != nil || why.Value != scan.BoolValue(true) || why.Cause != "stop" {
		t.Errorf("%+v: %v", why, err)
	}
}
