package project

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"
)

// smallPlant has five lines, so a test's own text begins on line 6.
const smallPlant = `buses: {net: {tcp: "127.0.0.1:502"}}
devices:
  rio: {model: modbus, bus: net, address: 1, tags: {low1: {discrete: 0}, low2: {discrete: 1}, level: {input: 0},
    out1: {coil: 0, kind: output}, out2: {coil: 1, kind: output}}}
memory: {n: {type: int}, kg: {type: real, count: 3}}
`

// findings returns the errors or else the warnings of a project with one file, p.lua.
func findings(yaml, source string) string {
	b, err := Load(fstest.MapFS{File: {Data: []byte(smallPlant + yaml)}, "p.lua": {Data: []byte(source)}}, nil)
	if err != nil {
		return err.Error()
	}
	return strings.Join(b.Warnings.Lines(), "\n")
}

func TestAWrongSignalGetsOneMessage(t *testing.T) {
	doubling := "{s0: rio"
	for i := range 40 {
		doubling += fmt.Sprintf(", s%d: {a: s%d, b: s%[2]d}", i+1, i)
	}
	for signals, want := range map[string]string{
		"{a: {b: rio.levle}}":               `a.b names rio.levle, which does not exist; did you mean "rio.level"?`,
		"{a: b, b: qqq.x, c: a}":            "b names qqq.x, which does not exist; takt tags lists the tags",
		"{a: rio.level.x}":                  "a names rio.level.x, but rio.level is a single tag, and has no parts",
		`{a: "mem.kg[4]"}`:                  "a names mem.kg[4], but the index of mem.kg goes from 1 to 3",
		"{a: a}":                            "the signal a goes in a circle, a -> a; let it name a tag",
		"{a: b.x, b: {x: c}, c: a}":         "the signal a goes in a circle, a -> b.x -> c -> a; let it name a tag",
		"{a: {b: a}}":                       "the signal a.b goes in a circle, since it names a, which contains it; let it name a tag",
		"{a: {}}":                           "a names nothing; give it a tag, as in meter.a.value",
		"{a: mem.kg[1]}":                    `',' or '}' must be specified; close each bracket, and put a name with an index in quotes, as in "rio.di[1]"`,
		"{a: }":                             "a has no value",
		"{rio: {x: mem.n}}":                 "rio is the name of a device; choose another name for the signal",
		"{p: mem.n}":                        "p is the name of a program; choose another name for the signal",
		"{ton: mem.n}":                      "ton is a name that every program has already; choose another name for the signal",
		"{mem.x: rio.level}":                "mem is a name that every program has already; choose another name for the signal",
		"{a: {end: mem.n}}":                 `"end" is a word of Lua itself; choose another name`,
		"{a: rio, a.x: mem.n}":              "a is declared on line 6 already; keep one",
		"{a: [rio.low1, rio.level]}":        "the items of a list must be alike, but a[1] is a bool, and a[2] is a number",
		"{a: [{x: mem.n}, {y: rio.level}]}": "the items of a list must be alike, but a[1] is {x: a number}, and a[2] is {y: a number}",
		doubling + "}":                      "signals and the programs' tags give more than 250000 names; name smaller groups",
	} {
		if got := findings("signals: "+signals+"\nprograms: [p.lua]", "function scan() mem.n = a.b end"); got != "takt.yaml:6: "+want {
			t.Errorf("%.60s\ngot  %.500s\nwant %s", signals, got, want)
		}
	}
}

func TestAWrongInstanceGetsOneMessage(t *testing.T) {
	for programs, want := range map[string]string{
		"p.lua, p.lua": "there are two programs called p; rename one file, or give each a name, as in {file: p.lua, name: p2}",
		"{file: p.lua, name: a}, {file: p.lua, name: a}": "there are two programs called a; give each a name of its own",
		"{file: p.lua, name: a.b}":                       `"a.b" cannot be the name of a program; use up to 64 letters, digits, - and _`,
		"{file: p.lua, name: rio}":                       "a program cannot be called rio, which is a prefix of tags; choose another name",
		"{file: p.lua, tags: {t: roi}}":                  `t names roi, which does not exist; did you mean "rio"?`,
		"{file: p.lua, tags: {mem: rio}}":                "mem is a name that every program has already; choose another under tags",
		"{file: p.lua, with: {rio: 1}}":                  "rio is a name for tags already; choose another for the constant",
		"{file: p.lua, with: {math: 1}}":                 "math is a name that every program has already; choose another for the constant",
		"{file: p.lua, with: {A: off}}":                  "A is off, which could be a bool or a text; write true or false, or put it in quotes",
		"{file: p.lua, with: {A: }}":                     "A has no value",
	} {
		if got := findings("programs: ["+programs+"]", "function scan() end"); got != "takt.yaml:6: "+want {
			t.Errorf("%s\ngot  %s\nwant %s", programs, got, want)
		}
	}
}

func TestTheCheckerSeesEachInstancesTags(t *testing.T) {
	const yaml = `signals:
  horn: mem.n
  tank1: {low: rio.low1, valve: rio.out1, level: rio.level, drain: rio.out1}
  tank2: {low: rio.low2, valve: rio.out2, drain: rio.low1}
programs:
  - {file: p.lua, name: a, tags: {tank: tank1}, with: {T: 1}}
  - {file: p.lua, name: b, tags: {tank: tank2}, with: {T: 2}}
`
	for source, want := range map[string]string{
		"function scan() tank.valve = tank.low and T > 1 end": "",
		"function scan() tank.valve = tank.lwo end":           `p.lua:1: unknown tag tank.lwo; did you mean "tank.low"?`,
		"function scan() tank.low = true end":                 "p.lua:1: tank.low is an input, and cannot be written",
		"function scan() tank.drain = true end":               "p.lua:1: in b: tank.drain (rio.low1) is an input, and cannot be written",
		`function scan() return good("tank.level") end`:       `p.lua:1: in b: unknown tag tank.level; did you mean "tank1.level"?`,
		"function scan() tank.valve = 5 end":                  "p.lua:1: warning: tank.valve takes true or false, not 5",
		"function scan() T = 3 end":                           "p.lua:1: T is a constant from takt.yaml, and cannot be assigned; change it there, under with",
		"local T = 3 function scan() return T end":            "p.lua:1: warning: this local hides the T that takt.yaml gives under with; remove one of them",
		"function scan() tank1.valve = true end": "p.lua:1: tank1.valve (rio.out1) is written by a and b here; " +
			"a tag has one writing program, so give each its own under tags in takt.yaml",
		"horn = 0 function scan() end": "p.lua:1: horn is a name for the tag mem.n in takt.yaml, so it cannot be a global too; " +
			"rename one of them, or assign the tag inside scan",
		"function tank2() end function scan() end": "p.lua:1: tank2 is a name for a group of tags in takt.yaml, so it cannot be a global too; " +
			"rename one of them, or assign the tags one by one",
	} {
		if got := findings(yaml, source); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", source, got, want)
		}
	}
}
