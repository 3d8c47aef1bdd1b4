package programs

import (
	"strings"
	"testing"

	"takt/scan"
)

func TestWhatALibraryNamesInVainIsAWarning(t *testing.T) {
	const unavailable = " is not available: a program has no files, processes, coroutines or clock, only sys.time and sys.clock"
	for library, want := range map[string]string{
		"local unpack = unpack or table.unpack":                  "there is no table.unpack",
		"local function dump(name) return io.open(name) end":     "io" + unavailable,
		"local compile = loadstring":                             "loadstring" + unavailable,
		"if LUAJIT_PRESENT then error('no') end":                 `unknown global "LUAJIT_PRESENT"`,
		"local function note() last_result = 1 end note()":       `unknown global "last_result"`,
		"pcall(function() return require 'lpeg' end)":            `module "lpeg" needs the file lib/lpeg.lua`,
		"if _VERSION == 'Lua 5.3' then require 'newer' end":      "lib/newer.lua:1: syntax error",
		"local function lazy() return require 'other' end":       `module "other" is not loaded`,
		"assert(not pcall(require, 'absent')) local _ = os or 1": "os" + unavailable,
	} {
		r := start(t, files{
			"p.lua":         "local m = require 'm' function scan() mem.n = m.five end",
			"lib/m.lua":     "\n" + library + "\nreturn {five = 5}",
			"lib/newer.lua": "return 1 << 2",
			"lib/other.lua": "",
		})
		r.run(1).expect("mem.n=5")
		if got := r.set.Warnings().Lines(); len(got) != 1 || !strings.HasPrefix(got[0], "lib/m.lua:2: warning: "+want) {
			t.Errorf("%s:\n got %q\nwant %s", library, got, want)
		}
	}
}

func TestWhatStopsALibraryIsAnError(t *testing.T) {
	for library, want := range map[string]string{
		"local out = io.stdout":                     "lib/m.lua:2: io is not available",
		"local x = math.flor(1)":                    `lib/m.lua:2: there is no math.flor; did you mean "math.floor"?`,
		"local x = _G.package.config":               "lib/m.lua:2: attempt to index field 'package' (a nil value); package is not available",
		"require 'lpeg'":                            `lib/m.lua:2: module "lpeg" needs the file lib/lpeg.lua`,
		"require 'newer'":                           "lib/newer.lua:1: syntax error",
		"local x = table.unpack error('gave up')":   "lib/m.lua:2: gave up",
		"local function f() return cell.nett end":   "lib/m.lua:2: unknown tag cell.nett",
		"local function f() cell.net = LUAJIT end ": "lib/m.lua:2: cell.net is an input",
	} {
		_, err := load(scan.NewLayout(testTags), files{
			"p.lua": "require 'm' function scan() end", "lib/m.lua": "\n" + library, "lib/newer.lua": "return 1 << 2",
		})
		if err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s:\n got %v\nwant %s", library, err, want)
		}
	}
}

func TestAProgramMayNameAFallbackForLuasOwn(t *testing.T) {
	for value, accepted := range map[string]bool{
		"unpack or table.unpack": true, "table.unpack or unpack": true, "bit32 or bit": true, "table.pack or function() end": true,
		"cuont or 0": false, "math.hugee or 1": false, "table.unpack": false, "os.time or print": false, "print or table.unpack()": false,
		"table.unpack -- unpack or table.unpack": false,
	} {
		set, err := load(scan.NewLayout(testTags), files{"p.lua": "function scan() local f = " + value + "\nend"})
		if (err == nil) != accepted || accepted && len(set.Warnings()) != 1 {
			t.Errorf("%s: got %v", value, err)
		}
	}
}

func TestRequireGivesBuiltInLibrariesAndFolders(t *testing.T) {
	start(t, files{
		"p.lua": `
			assert(require "math" == math and require "string" == string and select(2, pcall(require, "bit")) == bit)
			local shapes, both = require "shapes", require "both"
			function scan() mem.n = shapes.sides + both + require("table").maxn {1, 2} end`,
		"lib/shapes/init.lua":   "return {sides = require(... .. '.square')}",
		"lib/shapes/square.lua": "return 4",
		"lib/both.lua":          "return 10",
		"lib/both/init.lua":     "return 20",
	}).run(1).expect("mem.n=16")
	start(t, files{"p.lua": "local own = require 'bit' function scan() mem.n = own end", "lib/bit.lua": "return 7"}).run(1).expect("mem.n=7")
}
