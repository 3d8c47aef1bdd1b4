package programs

import (
	"testing"

	"takt/scan"
)

func TestCheckFindsMistakesBeforeAnythingRuns(t *testing.T) {
	inScan := func(line string) files {
		return files{"p.lua": "local strokes = 0\nfunction scan()\n" + line + "\nend"}
	}
	for _, c := range []struct {
		sources files
		want    string
	}{
		{inScan("mem.n = cell.nett"), `p.lua:3: unknown tag cell.nett; did you mean "cell.net"?`},
		{inScan("mem.something_new = 1"), "p.lua:3: unknown tag mem.something_new; declare it under memory: in takt.yaml"},
		{inScan("mem.n = cell.net.value"), "p.lua:3: unknown tag cell.net.value; cell.net is a value, and has no fields"},
		{inScan("mem.n = cel.net"), `p.lua:3: unknown global "cel"; did you mean "cell"?`},
		{inScan("stroks = strokes + 1"), `p.lua:3: unknown global "stroks"; did you mean "strokes"?`},
		{inScan("mem.a = TRUE"), `p.lua:3: unknown global "TRUE"; did you mean "true"?`},
		{inScan("mem.a = False"), `p.lua:3: unknown global "False"; did you mean "false"?`},
		{inScan("mem.a = flase"), `p.lua:3: unknown global "flase"; did you mean "false"?`},
		{inScan("mem.a = strokes == NULL"), `p.lua:3: unknown global "NULL"; did you mean "nil"?`},
		{inScan("mem.a = strokes == None"), `p.lua:3: unknown global "None"; did you mean "nil"?`},
		{inScan("strokes = TON(1)"), `p.lua:3: unknown global "TON"; did you mean "ton"?`},
		{inScan("mem.n = ABS(1)"), `p.lua:3: unknown global "ABS"; did you mean "math.abs"?`},
		{inScan("mem.n = state"), `p.lua:3: unknown global "state"; declare it with local`},
		{inScan("mem.n = mem.foo"), "p.lua:3: unknown tag mem.foo; declare it under memory: in takt.yaml"},
		{inScan("mem.n = math.flor(1)"), `p.lua:3: there is no math.flor; did you mean "math.floor"?`},
		{inScan("mem.n = os.time()"), "p.lua:3: os is not available: a program has no files, processes, coroutines or clock, only sys.time and sys.clock"},
		{inScan("cell.net = 1"), "p.lua:3: cell.net is an input, and cannot be written"},
		{inScan("sys.time = 1"), "p.lua:3: sys.time is an input, and cannot be written"},
		{inScan("cell.tare = true"), "p.lua:3: cell.tare is a command; call it instead of assigning to it"},
		{inScan("cell.net()"), "p.lua:3: cell.net is not a command, and cannot be called"},
		{inScan("cell = 1"), "p.lua:3: cell is a group of tags, and cannot be assigned"},
		{inScan(`if good("cell.nt") then end`), `p.lua:3: unknown tag cell.nt; did you mean "cell.net"?`},
		{inScan("mem.n = x\nmem.m = y"), "p.lua:3: unknown global \"x\"; declare it with local\np.lua:4: unknown global \"y\"; declare it with local"},
		{files{"p.lua": "\nlocal f = cell.net function scan() end"}, "p.lua:2: cell.net is used at file level; tags are touched inside scan only"},
		{files{"p.lua": "local function f()\nreturn cell.net end\nf() function scan() end"}, "p.lua:2: cell.net is used at file level; tags are touched inside scan only"},
		{files{"p.lua": "\nlocal t = tonn(1) function scan() end"}, `p.lua:2: unknown global "tonn"; did you mean "ton"?`},
		{files{"p.lua": "\nlocal t = ton('1') function scan() end"}, `p.lua:2: ton: pt must be a time of 0 or more seconds, not "1"`},
		{files{"p.lua": "\nwhile true do end"}, "p.lua:2: the scan took more than 1000000 instructions; look for an endless loop, or raise limits.instructions"},
		{files{"p.lua": ""}, "p.lua:1: the program has no scan function; add: function scan(dt) ... end"},
		{files{"p.lua": "\nlocal function scan() end"}, "p.lua:2: scan must be global; leave out 'local'"},
		{
			files{"a.lua": "function scan()\nmem.n = 1 end", "b.lua": "\n\nfunction scan() mem.n = 2 end"},
			"b.lua:3: mem.n is written by b here and by a at a.lua:2; a tag has one writing program",
		},
		{
			files{"p.lua": "\nrequire 'pmup' function scan() end", "lib/pump.lua": ""},
			`p.lua:2: module "pmup" needs the file lib/pmup.lua, which is missing; did you mean "lib/pump.lua"?`,
		},
		{files{"p.lua": "require '../secret'"}, `p.lua:1: "../secret" is no module name; require "pump" loads lib/pump.lua`},
		{files{"p.lua": "require 'm'", "lib/m.lua": "\nx = = 1"}, "lib/m.lua:2: syntax error near '='"},
		{files{"p.lua": "require 'm'", "lib/m.lua": "\nrequire 'm'"}, `lib/m.lua:2: module "m" requires itself, directly or through another`},
		{files{"p.lua": "function scan()\nrequire 'm' end", "lib/m.lua": ""}, `p.lua:2: module "m" is not loaded; require it at file level, outside any function`},
	} {
		if _, err := load(scan.NewLayout(testTags), c.sources); err == nil || err.Error() != c.want {
			t.Errorf("%q:\n got %v\nwant %s", c.sources, err, c.want)
		}
	}
}

func TestOrdinaryLuaPassesTheCheck(t *testing.T) {
	start(t, files{
		"p.lua": `
			limit, unset = 1, nil
			function string.trim(s) return s end
			scale = 2
			local util = require "sub.util"
			function scan()
				count = (count or 0) + 1
				local cell = {nett = 1}
				mem.n = cell.nett + limit * scale + #string.trim("a") + util.one + shared + (unset or 0) + count
			end`,
		"lib/sub/util.lua": "shared = 10 return {one = 1}",
	}).run(2).expect("mem.n=17")
}
