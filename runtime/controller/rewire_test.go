package controller_test

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/runtime/datadir"
	"takt/runtime/journal"
	"takt/runtime/record"
	"takt/runtime/sources"
	"takt/scan"
)

const wiredProject = `cycle: 100ms
programs: [main.lua]
store: {recorder: 8MB}
memory: {starts: {type: int, retain: true}}
buses:
  line: {serial: /dev/none, baud: 115200}
  can: {socketcan: none, bitrate: 500000}
devices:
  rio:
    model: modbus
    bus: line
    address: 1
    tags:
      level: {input: 0}
      pump: {coil: 0, kind: output}
  node:
    model: canopen
    bus: can
    address: 9
    eds: relays.eds
    tags:
      fan: {object: "6200:01", bit: 0, kind: output}
      tripped: {object: "6000:01", bit: 0}
`

const wiredProgram = `function scan()
  if sys.first_scan then mem.starts, rio.pump = mem.starts + 1, true end
  node.fan = rio.level == 7 and not node.tripped
end`

// The plant says in the log what the simulators hold.
const wiredPlant = `local was = {}
local function watch(name, on)
  if was[name] ~= nil and was[name] ~= on then log.info(name .. (on and " rises" or " falls") .. " in " .. sys.cycle) end
  was[name] = on
end
function scan()
  rio.level = 7
  watch("pump", rio.pump)
  watch("fan", node.fan)
end`

type virtualClock struct{ began time.Time }

func (c virtualClock) Now() time.Duration         { return time.Since(c.began) }
func (c virtualClock) SleepUntil(t time.Duration) { time.Sleep(t - c.Now()) }

// A site is a simulated controller in virtual time. Its whole run must replay.
type site struct {
	*controllertest.Rig
	files controllertest.Files
	logs  *observer.ObservedLogs

	recording *record.Recording // once it has ended
}

func onSite(t *testing.T, operate func(s *site)) *site {
	t.Parallel()
	relays, err := os.ReadFile("../../examples/canopen/relays.eds")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	s := &site{files: controllertest.Files{"takt.yaml": wiredProject, "main.lua": wiredProgram, "plant.lua": wiredPlant, "relays.eds": string(relays)}}
	s.files.Write(t, dir)
	synctest.Test(t, func(t *testing.T) {
		core, logs := observer.New(zap.InfoLevel)
		j := journal.New(zap.New(core))
		s.logs = logs
		defer j.Close()
		c, err := controller.New(controller.Options{Dir: dir, Sim: true, Journal: j, Clock: virtualClock{time.Now()}})
		s.Rig = &controllertest.Rig{Controller: c, T: t, Dir: dir}
		if err == nil {
			err = c.OpenStore(datadir.Dir(t.TempDir()), filepath.Join(dir, "run.takt"))
		}
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(context.Background())
		ended := make(chan error)
		go func() { ended <- c.Run(ctx) }()
		defer func() {
			if cancel(); <-ended != nil {
				t.Error("the exit has failed")
			}
			time.Sleep(time.Minute) // for the timers of what has ended
		}()
		time.Sleep(3 * time.Second)
		operate(s)
	})
	r, err := record.Open(filepath.Join(dir, "run.takt"))
	if err != nil {
		t.Fatal(err)
	}
	s.recording = r
	for _, from := range []uint64{0, r.Last()} {
		if result, err := r.Replay(t.Context(), record.Replay{From: from}); err != nil || result.Last != r.Last() || len(result.Notes) > 0 {
			t.Errorf("the replay from %d: %+v, %v", from, result, err)
		}
	}
	return s
}

// edit takes the file's name, the old text and the new, again and again.
func (s *site) edit(changes ...string) {
	for ; len(changes) > 0; changes = changes[3:] {
		if !strings.Contains(s.files[changes[0]], changes[1]) {
			s.T.Fatalf("%s lacks %q", changes[0], changes[1])
		}
		s.files[changes[0]] = strings.Replace(s.files[changes[0]], changes[1], changes[2], 1)
	}
	s.files.Write(s.T, s.Dir)
}

// reload wants some words in the report.
func (s *site) reload(words ...string) string {
	s.T.Helper()
	result, err := s.Reload("test")
	if err != nil {
		s.T.Fatal(err)
	}
	s.says(result.String(), words...)
	time.Sleep(3 * time.Second)
	return result.String()
}

func (s *site) says(text string, words ...string) {
	s.T.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			s.T.Errorf("%q is missing in:\n%s", word, text)
		}
	}
}

func (s *site) expect(name, want string) {
	s.T.Helper()
	if got := s.Get(name); got.Quality != "good" || got.Value.String() != want {
		s.T.Errorf("%s is %+v, want %s", name, got, want)
	}
}

// expectAlarm wants exactly one of high severity, or none for no words.
func (s *site) expectAlarm(words string) {
	s.T.Helper()
	alarms := slices.DeleteFunc(s.Status().Alarms, func(a journal.Alarm) bool {
		return a.Severity != scan.High || !strings.Contains(a.Message, "may still be on")
	})
	if len(alarms) != min(len(words), 1) || words != "" && !strings.Contains(alarms[0].Message, words) {
		s.T.Errorf("the alarms are %+v, want %q", s.Status().Alarms, words)
	}
}

// expectStory compares all that the plant has seen, and all losses and faults, since the outputs first went on.
func (s *site) expectStory(want string) {
	s.T.Helper()
	var story []string
	for _, e := range s.logs.All() {
		if e.LoggerName == "plant" || strings.HasPrefix(e.Message, "offline: ") || strings.HasPrefix(e.Message, "faulted: ") {
			what, _, _ := strings.Cut(e.Message, " in ") // the cycle only keeps the log from folding equal lines
			story = append(story, what)
		}
	}
	if got := strings.Join(story[2:], ", "); got != want {
		s.T.Errorf("the story is %q, want %q", got, want)
	}
}

const (
	yaml, lua, plant = "takt.yaml", "main.lua", "plant.lua"
	extra            = "devices:\n  extra: {model: modbus, bus: line, address: 2, tags: {on: {coil: 0, kind: output}, in1: {discrete: 0}}}\n"
)

func TestNewTagsHaveValuesInTheTrialAndTheOthersDoNotNotice(t *testing.T) {
	onSite(t, func(s *site) {
		s.Must(s.Force("rio.level", scan.Number(7), "test"))
		s.edit(yaml, "      pump:", "      door: {discrete: 3}\n      lamp: {coil: 1, kind: output}\n      pump:",
			yaml, "      fan:", "      horn: {object: \"6200:01\", bit: 1, kind: output}\n      fan:",
			lua, "  node.fan", "  rio.lamp, node.horn = not rio.door, true\n  node.fan",
			plant, `  watch("fan"`, `  watch("lamp and horn", rio.lamp and node.horn) watch("fan"`)
		preview, err := s.Preview([]sources.File{})
		s.Must(err)
		s.says(preview.Reload.String(), "rio has changed, and stays connected", "added rio.door")
		s.reload("rio has changed, and stays connected", "node has changed, and stays connected", "added node.horn")
		s.expectStory("lamp and horn rises")
		if s.expect("mem.starts", "1"); !s.Get("rio.level").Forced {
			t.Error("the force on a tag that stays has ended")
		}
	})
}

func TestANewPDOMappingIsReportedAndItsProgramWaits(t *testing.T) {
	onSite(t, func(s *site) {
		s.edit(yaml, "      fan:", "      level: {object: Analogue input 1}\n      fan:", lua, "== 7", "== 7 + node.level")
		s.reload("node is connected anew, since a node takes a new PDO mapping", "main waits with its outputs safe until node is online",
			"without a trial scan, since it now waits for a device")
		s.expect("mem.starts", "2")
		s.expect("node.level", "0")
		s.expect("node.fan", "true")
		if fault := s.Status().Programs["main"].Fault; fault != nil {
			t.Error(fault)
		}
	})
}

func TestAMovedOutputKeepsItsValueButNotItsForce(t *testing.T) {
	onSite(t, func(s *site) {
		s.Must(s.Force("rio.pump", scan.BoolValue(true), "test"))
		s.edit(yaml, "pump: {coil: 0, kind: output}", "pump: {coil: 5, kind: output}\n      old: {coil: 0}")
		s.reload("moved rio.pump: coil 0 -> coil 5", "these outputs went safe at their old places: rio.pump", "the force on rio.pump has ended")
		s.expect("rio.old", "false")
		s.expect("rio.pump", "true")
		s.expectStory("pump falls, pump rises")
		s.expect("mem.starts", "1")
	})
}

func TestARefusedReloadLeavesTheWiring(t *testing.T) {
	onSite(t, func(s *site) {
		s.edit(yaml, "devices:\n", extra, yaml, "coil: 0, kind: output}\n  node", "coil: 5, kind: output}\n  node", yaml, "address: 9", "address: 10",
			lua, "  node.fan", "  extra.on = true assert(extra.in1, 'no')\n  node.fan")
		for range 2 {
			if _, err := s.Reload("test"); err == nil || !strings.Contains(err.Error(), "the trial scan failed: no") {
				s.T.Fatal(err)
			}
		}
		time.Sleep(3 * time.Second)
		if status := s.Status(); len(status.Devices) != 2 || !status.Devices["node"].Online || len(status.Alarms) > 0 {
			t.Errorf("%+v", status)
		}
		s.expectStory("")
	})
}

func TestRollbackRemovesALostDeviceWithItsAlarms(t *testing.T) {
	onSite(t, func(s *site) {
		s.edit(yaml, "devices:\n", extra, lua, "  node.fan", "  extra.on = sys.time % 2 < 1\n  node.fan")
		s.reload("added the device extra")
		s.edit(plant, "  rio.level", "  extra.connected = false\n  rio.level")
		s.reload()
		time.Sleep(10 * time.Second)
		if len(s.Status().Alarms) == 0 {
			s.T.Fatal("the lost device has no alarm")
		}
		result, err := s.Rollback(0, "test")
		s.Must(err)
		s.says(result.String(), "removed the device extra", "has stopped trying to make them safe, so check them at the machine: extra.on (coil 0)")
		if time.Sleep(time.Minute); strings.Contains(result.String(), "went safe") {
			t.Error(result)
		}
		s.expectAlarm("extra.on (coil 0)")
		s.Must(s.Journal().Acknowledge(0, "test"))
		for _, alarm := range s.Status().Alarms {
			t.Errorf("an alarm is left: %+v", alarm)
		}
		s.expect("node.fan", "true")
		s.expect("mem.starts", "1")
	})
}

func TestBusesComeAndChangeAndGo(t *testing.T) {
	onSite(t, func(s *site) {
		s.edit(yaml, "buses:\n", "buses:\n  second: {serial: /dev/other, baud: 9600}\n", yaml, "devices:\n", strings.Replace(extra, "line", "second", 1))
		s.reload("added the bus second", "added the device extra")
		s.expect("extra.online", "true")
		if !s.Status().Devices["extra"].Online {
			t.Error("the status lacks the new device")
		}
		s.edit(yaml, "baud: 9600", "baud: 19200")
		s.reload("the bus second is opened anew", "extra is connected anew, since its bus has changed")
		s.expect("extra.online", "true")
		if s.Status().Buses["second"].Counters["requests"] == 0 {
			t.Error("the new bus counts nothing")
		}
		s.files[yaml] = wiredProject
		s.edit()
		s.reload("removed the bus second", "removed the device extra")
		s.expectStory("")
	})
}

func TestAReplayFromALaterCheckpointWritesInTheSameOrder(t *testing.T) {
	onSite(t, func(s *site) {
		s.edit(yaml, "devices:\n", extra, lua, "  node.fan", "  extra.on = true\n  node.fan")
		s.reload()
		time.Sleep(time.Minute)
		s.edit(lua, s.files[lua], "function scan() end")
		s.reload()
	})
}

func TestADeviceThatLacksItsSettingsIsNotUsedBeforeItHasThem(t *testing.T) {
	onSite(t, func(s *site) {
		s.edit(yaml, "devices:\n", "devices:\n  cell: {model: modbus, bus: line, address: 3, settings: {gain: 5}, tags: {gain: {holding: 0, kind: setting}, kg: {input: 0}}}\n",
			yaml, "[main.lua]", "[main.lua, weigh.lua]")
		s.files["weigh.lua"] = "function scan() assert(cell.kg == 0 and cell.gain == 5) end"
		s.edit()
		s.reload("cell is not online: its settings are being written", "weigh added, without a trial scan")
		s.expect("sys.programs.weigh.running", "true")
		s.expectStory("")
	})
}

func TestTheRecorderFollowsAReload(t *testing.T) {
	onSite(t, func(s *site) {
		for _, size := range [][2]string{{"8MB", "off"}, {"off", "16MB"}, {"16MB", "4MB"}} {
			s.edit(yaml, size[0], size[1])
			s.reload("store has changed")
			if _, err := s.Why(s.T.Context(), "node.fan", 0); (err != nil) != (size[1] == "off") {
				t.Errorf("with the recorder %s: %v", size[1], err)
			}
		}
	})
}

func TestARecorderThatWasOffBeginsInTheMiddleOfARun(t *testing.T) {
	const off = "cycle: 2ms\nprograms: [main.lua]\nmemory: {n: {type: int, retain: true}, still: {type: int, initial: 3}}\nstore: {recorder: off, retain_within: 1h}"
	r := controllertest.StartStoring(t, controllertest.Files{yaml: off, lua: "function scan() mem.n, mem.still = mem.n + 1, 3 end"}, t.TempDir())
	r.AwaitState("main", "running")
	controllertest.Files{yaml: strings.Replace(off, "recorder: off, retain_within: 1h", "retain_within: 20ms", 1)}.Write(t, r.Dir)
	_, err := r.Reload("test")
	r.Must(err)
	r.Until("why has an answer", func() bool {
		why, err := r.Why(t.Context(), "mem.n", 0)
		return err == nil && why.Program == "main"
	})
	r.Until("retained memory is stored", func() bool {
		_, err := os.Stat(filepath.Join(r.Dir, controller.RetainedFile))
		return err == nil
	})
}

func TestAnOutputThatMovesWhileItsDeviceIsLostGoesSafeWhenThatIsBack(t *testing.T) {
	for device, move := range map[string][]string{
		"rio":  {"pump", "pump: {coil: 0, kind: output}", "pump: {coil: 5, kind: output}\n      old: {coil: 0, kind: output}"},
		"node": {"fan", `bit: 0, kind: output}`, "bit: 5, kind: output}\n      old: {object: \"6200:01\", bit: 0, kind: output}"},
	} {
		t.Run(device, func(t *testing.T) {
			onSite(t, func(s *site) {
				s.edit(plant, "  rio.level", "  "+device+".connected = false\n  rio.level")
				s.reload()
				s.edit(yaml, move[1], move[2])
				if report := s.reload("may still be on at their old places: " + device + "." + move[0]); strings.Contains(report, "went safe") {
					t.Error(report)
				}
				s.edit(yaml, "      tripped:", "      other: {object: \"6000:01\", bit: 1}\n      tripped:", yaml, "      level:", "      other: {input: 1}\n      level:")
				s.reload("may still be on at their old places")
				time.Sleep(time.Minute)
				s.expectAlarm(device + "." + move[0])
				s.edit(plant, "connected = false", "connected = true")
				s.reload()
				time.Sleep(10 * time.Second)
				s.expectAlarm("")
				s.expect(device+".old", "false")
				if s.logs.FilterMessageSnippet("has its safe value now").Len() != 1 {
					t.Error("the log does not say once that it is safe")
				}
			})
		})
	}
}

func TestALowerLimitReachesTheValueThatAnOutputHolds(t *testing.T) {
	onSite(t, func(s *site) {
		s.edit(yaml, "      pump:", "      speed: {holding: 0, kind: output}\n      pump:", plant, `  watch("fan"`, `  watch("at 10", rio.speed == 10) watch("fan"`)
		s.reload()
		s.Must(s.Set(s.T.Context(), "rio.speed", scan.Number(22), "test"))
		s.edit(yaml, "holding: 0, kind: output", "holding: 0, kind: output, max: 10, unit: rpm, refresh: 1s", yaml, "address: 1\n", "address: 1\n    poll: 200ms\n")
		s.reload("rio.speed was 22, and is clamped to 10", "range of rio.speed: ", "unit of rio.speed: none -> rpm",
			"poll of rio: the default -> 200ms", "refresh of rio.speed: the default -> 1s")
		s.expectStory("at 10 rises")
	})
}

func TestAReplayFollowsTheRecordedWiring(t *testing.T) {
	s := onSite(t, func(s *site) {
		s.edit(yaml, "devices:\n", extra, lua, "function scan()", "-- edited\nfunction scan()")
		if report := s.reload(); strings.Contains(report, "added: extra") {
			t.Errorf("a device is listed as a variable:\n%s", report)
		}
		s.edit(yaml, "      fan:", "      level: {object: Analogue input 1}\n      fan:")
		s.reload("node is connected anew")
		moved := strings.Replace(s.files[yaml], "pump: {coil: 0", "more: {input: 9}\n      pump: {coil: 5", 1)
		if _, err := s.Rehearse(s.T.Context(), []sources.File{{Name: yaml, Text: moved}}); err != nil {
			t.Error(err)
		}
	})
	result, err := s.recording.Replay(t.Context(), record.Replay{With: os.DirFS(s.Dir)})
	if err != nil || len(result.Differences) > 0 {
		t.Errorf("with the last version: %+v, %v", result.Differences, err)
	}
	var rows strings.Builder
	export := record.NewExport(&rows, []string{"extra.in1"})
	_, err = s.recording.Replay(t.Context(), record.Replay{From: 1, Export: export})
	if export.Flush(); err != nil || !strings.Contains(rows.String(), "Z,\n") || !strings.HasSuffix(rows.String(), "Z,false\n") {
		t.Errorf("%v, with the rows\n%s", err, &rows)
	}
}
