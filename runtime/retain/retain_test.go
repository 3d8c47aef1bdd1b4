package retain_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/scan"
)

type plant struct {
	*testing.T
	dir string
}

func newPlant(t *testing.T) plant { return plant{t, t.TempDir()} }

func (p plant) file() string { return filepath.Join(p.dir, controller.RetainedFile) }

func project(memory string) controllertest.Files {
	return controllertest.Files{"takt.yaml": "store: {retain_within: 20ms, recorder: off}\nmemory: {" + memory + "}"}
}

func (p plant) start(memory string) *controllertest.Rig {
	r := controllertest.StartStoring(p.T, project(memory), p.dir)
	r.Until("a cycle has run", func() bool { return r.Cycles() > 0 })
	return r
}

func reload(r *controllertest.Rig, memory string) {
	project(memory).Write(r.T, r.Dir)
	_, err := r.Reload("test")
	r.Must(err)
}

func set(r *controllertest.Rig, name string, n float64) {
	r.Must(r.Set(r.T.Context(), name, scan.Number(n), "test"))
}

func expect(r *controllertest.Rig, name string, want scan.Value) {
	r.T.Helper()
	if got := r.Get(name).Value; got != want {
		r.T.Errorf("%s is %v, want %v\n%s", name, got, want, r.Log())
	}
}

const n = "n: {type: int, retain: true}"

func TestValuesFollowNamesAndTypes(t *testing.T) {
	p := newPlant(t)
	r := p.start(n + ", x: {type: real, retain: true}, other: {type: int}")
	set(r, "mem.n", 7)
	set(r, "mem.x", 1.5)
	set(r, "mem.other", 3)
	r.Must(r.Halt())

	r = p.start("other: {type: int}, x: {type: int, initial: 9, retain: true}, n: {type: text, retain: true}")
	expect(r, "mem.n", scan.TextValue("7"))
	expect(r, "mem.x", scan.Number(9))
	expect(r, "mem.other", scan.Number(0))
	r.AwaitLog("takes a whole number")
	reload(r, "n: {type: real, retain: true}")
	expect(r, "mem.n", scan.Number(7))
	set(r, "mem.n", 8)
	reload(r, "n: {type: real, initial: 1, retain: true}")
	reload(r, "")
	reload(r, n)
	expect(r, "mem.n", scan.Number(8))
	for purge, want := range []string{"[{mem.n 8 true} {mem.x 9 false} {mem.x~ 1.5 false}]", "[{mem.n 8 true}]"} {
		if entries, err := r.Retained(purge == 1, "test"); fmt.Sprint(entries) != want || err != nil {
			t.Error(entries, err)
		}
	}
}

func TestADiskThatTakesNothingIsAnAlarmAndControlGoesOn(t *testing.T) {
	p := newPlant(t)
	r := p.start(n)
	r.Until("it is stored", func() bool { _, err := os.Stat(p.file()); return err == nil })
	r.Must(os.Symlink("/dev/full", p.file()+".full"))
	r.Must(os.Rename(p.file()+".full", p.file()))
	set(r, "mem.n", 1)
	r.AwaitLog("retained memory is not being stored")
	if set(r, "mem.n", 2); r.Status().Mode != "run" || len(r.Status().Alarms) != 1 {
		t.Errorf("%+v", r.Status())
	}
	r.Must(os.Remove(p.file()))
	r.Until("the alarm clears", func() bool { return len(r.Status().Alarms) == 0 })
	r.Must(r.Halt())
	expect(p.start(n), "mem.n", scan.Number(2))
}

func TestADamagedFileIsSetAsideAndNothingStartsByItself(t *testing.T) {
	sound, _ := os.ReadFile("testdata/format1.db")
	for name, damaged := range map[string]string{
		"empty": "", "text": "hello", "cut": string(sound[:9000]), "changed": strings.ReplaceAll(string(sound), "mem.n", "mem.m"),
	} {
		t.Run(name, func(t *testing.T) {
			p := newPlant(t)
			controllertest.Files{controller.RetainedFile: damaged}.Write(t, p.dir)
			for range 2 {
				r := p.start(n)
				if s := r.Status(); s.Mode != "stop" || len(s.Alarms) != 1 || !strings.Contains(s.Alarms[0].Message, "set aside as") {
					t.Fatalf("%+v", s)
				}
				r.Must(r.Halt())
			}
			aside, _ := filepath.Glob(p.file() + ".damaged-*")
			if kept, _ := os.ReadFile(aside[0]); string(kept) != damaged {
				t.Error("it was changed")
			}
			r := p.start(n)
			r.Must(r.Start("test"))
			if r.Must(r.Halt()); p.start(n).Status().Mode != "run" {
				t.Error("it still waits")
			}
		})
	}
}

func TestFormats(t *testing.T) {
	p := newPlant(t)
	sound, _ := os.ReadFile("testdata/format1.db")
	controllertest.Files{controller.RetainedFile: string(sound)}.Write(t, p.dir)
	r := p.start(n + ", x: {type: real, retain: true}, on: {type: bool, retain: true}, name: {type: text, retain: true}")
	expect(r, "mem.n", scan.Number(-42))
	expect(r, "mem.x", scan.Number(0.1))
	expect(r, "mem.on", scan.BoolValue(true))
	expect(r, "mem.name", scan.TextValue("Ø 12"))
	r.Must(r.Halt())

	db, err := bolt.Open(p.file(), 0, nil)
	r.Must(err)
	r.Must(db.Update(func(tx *bolt.Tx) error {
		return tx.Bucket([]byte("takt")).Put([]byte("format"), []byte("takt-retained/2"))
	}))
	r.Must(db.Close())
	newer, _ := os.ReadFile(p.file())
	r = p.start(n)
	r.AwaitLog("a later release")
	mode, err := r.Status().Mode, r.Halt()
	if now, _ := os.ReadFile(p.file()); mode != "stop" || err == nil || string(now) != string(newer) {
		t.Error(mode, err)
	}
}

func TestAChoiceThatIsGoneIsSetAside(t *testing.T) {
	const with, without = "m: {type: enum, choices: [a, b], retain: true}", "m: {type: enum, choices: [a, c], retain: true}"
	for _, restart := range []bool{false, true} {
		p := newPlant(t)
		r := p.start(with)
		r.Must(r.Set(t.Context(), "mem.m", scan.TextValue("b"), "test"))
		if restart {
			r.Must(r.Halt())
			r = p.start(without)
		} else {
			reload(r, without)
		}
		expect(r, "mem.m", scan.TextValue("a"))
		r.AwaitLog("starts from its initial value")
		if stored, err := r.Retained(false, "test"); err != nil || fmt.Sprint(stored) != "[{mem.m a true} {mem.m~ b false}]" {
			t.Errorf("with restart %v, it has stored %v: %v", restart, stored, err)
		}
	}
}
