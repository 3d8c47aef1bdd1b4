package anycanopen

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"takt/devices/model/modeltest"
	"takt/internal/diag"
	"takt/io/canopen"
	"takt/scan"
)

const moreObjects = `
[2100]|ParameterName=Valves|DataType=5|AccessType=wo
[2101]|ParameterName=Limits|DataType=6|AccessType=rw|CompactSubObj=3
[2102sub1]|DataType=6|AccessType=rw
[2102sub2]|DataType=7|AccessType=rw`

func TestArraysAndInvertInTheNode(t *testing.T) {
	run(t, folder(module+moreObjects), `eds: m.eds
tags:
  closed: {object: 6000, bit: 6, count: 2, invert: true}
  relay: {object: "6200:01", bit: 6, count: 4, kind: output, invert: true}
  valve: {object: 2100, bit: 0, count: 3, kind: output, invert: true}
  limit: {object: "2101:02", count: 2, kind: setting}`, func(r *modeltest.Rig) {
		expect := func(want string) {
			t.Helper()
			r.Wait(time.Second)
			if got := fmt.Sprintf("%02x %02x %02x %d", inside(r, canopen.At(0x6200, 1)), inside(r, canopen.At(0x6200, 2)),
				inside(r, canopen.At(0x2100, 0)), inside(r, canopen.At(0x2101, 3))); got != want {
				t.Errorf("the node holds %s, want %s", got, want)
			}
		}
		r.Pin("closed[2]", false)
		r.Await("closed[2]", false)
		if r.Expect("closed[1]", true); inside(r, canopen.At(0x6000, 0)) != 0x80 {
			t.Error("an inverted input that is false is not 1 in the node")
		}
		r.Set("limit[2]", 77)
		r.Program = func(c *scan.Cycle) (err error) {
			for name, v := range map[string]bool{"relay[1]": true, "relay[2]": false, "relay[3]": true, "relay[4]": false, "valve[2]": true} {
				err = errors.Join(err, c.Write(r.ID(name), scan.BoolValue(v)))
			}
			return err
		}
		expect("80 02 05 77") // the valves that are not assigned stay false
		r.Stop()
		expect("c0 03 07 77")
	})
}

func TestAWrongArrayGetsOneMessage(t *testing.T) {
	for tag, want := range map[string]string{
		`{object: "2101:01", count: 1000000000}`:         "count takes a whole number from 1 to 65536",
		`{object: "2101:02", count: 3}`:                  "count can be at most 2 here, since m.eds has no sub-index after",
		`{object: 6000, bit: 4, count: 5}`:               "count can be at most 4 here",
		`{object: "6200:00", count: 2}`:                  "holds the number of entries",
		`{object: "2102:01", count: 2}`:                  "has another type",
		`{object: 6000, bit: 0, count: 8, kind: output}`: "is read-only",
		`{object: 6000, bit: 8, count: 8}`:               "bit takes a whole number from 0 to 7",
		`{object: "2101:01", count: 3, invert: true}`:    "invert is for a bool",
		`{object: Horn, kind: command, invert: true}`:    "give value: false",
	} {
		var problems diag.List
		Model.New(config(folder(module+moreObjects), "eds: m.eds\ntags:\n  x: "+tag, &problems))
		if len(problems) != 1 || problems[0].Line != 3 || !strings.Contains(problems[0].Message, want) {
			t.Errorf("%s: got %v, want %s", tag, problems, want)
		}
	}
}
