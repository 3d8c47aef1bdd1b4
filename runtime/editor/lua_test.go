package editor

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
	"pgregory.net/rapid"

	"takt/programs"
	"takt/scan"
)

func wantLines(t *testing.T, text []byte, passages ...string) {
	t.Helper()
	for _, lines := range passages {
		if !strings.Contains(string(text), "\n"+lines+"\n") {
			t.Errorf("these lines are missing:\n%s", lines)
		}
	}
}

func TestTags(t *testing.T) {
	wantLines(t, annotateTags(scan.NewLayout([]scan.Tag{
		{Name: "cell.net", Type: scan.Real, Unit: "kN", Help: "The force", Hold: true},
		{Name: "cell.tare", Kind: scan.CommandTag},
		{Name: "cell.limit.load", Kind: scan.CommandTag, Type: scan.Int, Min: 1, Max: 4},
		{Name: "cell.limit.source", Kind: scan.SettingTag, Type: scan.Enum, Choices: []string{"gross", "net"}},
		{Name: "cell.limit.package", Kind: scan.OutputTag, Type: scan.Bool},
	})), `---@class tags.cell
---@field net number|nil # The force (input, kN)
---@field tare fun() # (command)
---@field limit tags.cell.limit
cell = {}

---@class tags.cell.limit
---@field load fun(value: integer) # (command, 1 to 4)
---@field source "gross"|"net" # (setting)
---@field public package boolean # (output)
`, "mem = {}", "sys = {}", `---| "cell.net"`+"\n"+`---| "cell.limit.source"`)
}

func TestBlocks(t *testing.T) {
	wantLines(t, annotateBlocks(),
		`---@param pt number # Preset time
---@return blocks.ton
---@overload fun(parameters: blocks.ton.parameters): blocks.ton
function ton(pt) end`,
		"---@field ki? number # Output per unit of error and second",
		"---@overload fun(setpoint: number, x: number, manual?: number|false): number",
		"---@overload fun(cu: boolean|nil, cd: boolean|nil, reset?: boolean, load?: boolean): boolean, boolean",
		"---@return blocks.steps\nfunction steps(steps) end",
	)
}

func TestEveryDeclaredGlobalExists(t *testing.T) {
	declared := regexp.MustCompile(`(?m)^(?:function )?(\w+)[ (.]`).FindAllStringSubmatch(string(globals)+string(annotateBlocks()), -1)
	if len(declared) <= len(programs.Blocks()) {
		t.Fatalf("found only %v", declared)
	}
	for _, m := range declared {
		name := m[1]
		isBlock := slices.ContainsFunc(programs.Blocks(), func(b programs.Block) bool { return b.Name == name })
		if name != "scan" && !isBlock && !programs.IsBuiltin(name) {
			t.Errorf("programs have no %s", name)
		}
	}
}

var awkwardText = rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune("\n\r\x00\u0085\u2028\"\\-@|[]1 "))))

func TestTextStaysInItsAnnotation(t *testing.T) {
	lineCount := func(text string) int {
		tag := scan.Tag{Name: "mem.x", Type: scan.Enum, Help: text, Unit: text, Choices: []string{text}}
		return len(regexp.MustCompile(`[\p{Cc}\p{Zl}\p{Zp}]`).FindAll(annotateTags(scan.NewLayout([]scan.Tag{tag})), -1))
	}
	want := lineCount("plain")
	rapid.Check(t, func(t *rapid.T) {
		if got := lineCount(awkwardText.Draw(t, "text")); got != want {
			t.Fatalf("got %d lines, want %d", got, want)
		}
	})
}

func TestLuaReadsBackWhatIsQuoted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := awkwardText.Draw(t, "text")
		chunk, err := parse.Parse(strings.NewReader("return "+quote(text)), "quoted")
		if err != nil {
			t.Fatalf("%s is not Lua: %v", quote(text), err)
		}
		if got := chunk[0].(*ast.ReturnStmt).Exprs[0].(*ast.StringExpr).Value; got != text {
			t.Fatalf("%s reads as %q", quote(text), got)
		}
	})
}

func TestAProgramWithAnOddName(t *testing.T) {
	wantLines(t, annotateTags(scan.NewLayout([]scan.Tag{scan.RunningTag("oil pump")})),
		`---@field ["oil pump"] tags.sys.programs.oil_pump`, "---@class tags.sys.programs.oil_pump")
}
