package record_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/runtime/datadir"
	"takt/runtime/journal"
	"takt/runtime/record"
	"takt/scan"
)

var (
	cycles = flag.Uint64("cycles", 7000, "of the showcase")
	keep   = flag.String("keep", "", "a new file for its recording")
)

// odd keeps every kind of state that a checkpoint must carry, and shows all of it in tags.
const odd = `
local GAIN = 1
local queue, first, last = {}, 1, 0
local cache, counters, timers = {}, {}, {}
local zero = 0 * -1
local loop, filter = pid{kp = 0.3, ki = 0.2, min = -5, max = 5}, lowpass(0.4)
local group = mem
local word, entry, number = function() end, function() end, nil
local letters = {a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7}
total = setmetatable({n = 0}, {__call = function(t, x) t.n = t.n + x return t.n end})

local function counter()
  local n = 0
  return function() n = n + 1 return n end, function() return n end
end

function scan(dt)
  last = last + 1
  queue[last] = {math.random()}
  if last - first > 20 then queue[first], first = nil, first + 1 end
  local key = "k" .. math.random(12)
  cache[key] = not cache[key] and {} or nil
  if math.random(40) == 1 then
    local i = math.random(3)
    counters[i], timers[i] = {counter()}, ton(math.random())
  end
  local sum, order = 0, ""
  for i = 1, 3 do
    if counters[i] then sum = sum + counters[i][1]() + counters[i][2]() + (timers[i](true) and 1 or timers[i].et) end
  end
  for k, v in pairs(cache) do order = order .. k .. tostring(v) end
  if last % 13 == 1 then word, entry, number = ("a bc d ef g hi j kl m no p qr s"):gmatch("%a+"), pairs(letters), nil end
  number = entry(letters, number)
  group.order = order .. tostring(word() or nil) .. tostring(number) .. 1 / zero
  mem.wave = GAIN * math.sin(total(queue[first][1])) * 1.1 + filter(loop(1, math.random() * 2)) * 0.7 + sum
  if math.random(2000) == 1 then error("by chance") end
end
`

const losses = `
local press, time = scan, 0
function scan(dt)
  press(dt)
  time = time + dt
  meter.connected = time % 50 < 47
  ram.powered = time % 31 < 30
end
`

type virtualClock struct{ start time.Time }

func (c virtualClock) Now() time.Duration         { return time.Since(c.start) }
func (c virtualClock) SleepUntil(t time.Duration) { time.Sleep(t - c.Now()) }

// run runs a project in virtual time, for as long as operate takes.
func run(t *testing.T, dir string, opts controller.Options, file string, operate func(ctx context.Context, c *controller.Controller)) {
	synctest.Test(t, func(t *testing.T) {
		opts.Dir, opts.Journal, opts.Clock = dir, journal.New(zap.NewNop()), virtualClock{time.Now()}
		defer opts.Journal.Close()
		c, err := controller.New(opts)
		if err == nil {
			err = c.OpenStore(datadir.Of(dir, dir), file)
		}
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		operated := make(chan struct{})
		go func() {
			defer close(operated)
			defer cancel()
			operate(ctx, c)
		}()
		_ = c.Run(ctx) // a device may be lost just then
		cancel()
		<-operated
		time.Sleep(time.Minute) // for the simulators to end
	})
}

func edit(dir, file, pattern, text string) {
	old, _ := os.ReadFile(filepath.Join(dir, file))
	_ = os.WriteFile(filepath.Join(dir, file), regexp.MustCompile(pattern).ReplaceAll(old, []byte(text)), 0o644)
}

func showcase(t *testing.T) string {
	dir, files := t.TempDir(), controllertest.Files{"odd.lua": odd}
	for _, name := range []string{"takt.yaml", "press.lua", "recipe.lua", "hydraulics.lua", "plant.lua"} {
		text, _ := fs.ReadFile(os.DirFS("../../examples/press"), name)
		files[name] = string(text)
	}
	files["takt.yaml"] = strings.Replace(files["takt.yaml"], "programs:\n", "programs:\n  - {file: odd.lua, every: 50ms}\n", 1) +
		"  order: {type: text}\n  wave: {type: real}\n  extra0: {type: int, retain: true}\n"
	files["plant.lua"] += losses
	files.Write(t, dir)
	return dir
}

// meddle does in turn all that an operator can. Much of it fails at times, which is recorded too.
func meddle(ctx context.Context, c *controller.Controller, dir string) {
	random := rand.New(rand.NewPCG(1, 2))
	reload := func(file, pattern string, text ...any) error {
		edit(dir, file, pattern, fmt.Sprint(text...))
		_, err := c.Reload("test")
		return err
	}
	deeds := []func() error{
		func() error { return reload("press.lua", `PAUSE = [\d.]+`, "PAUSE = ", random.Float64()) },
		func() error { return c.Force("meter.b.value", scan.Number(60+20*random.Float64()), "test") },
		func() error { return reload("odd.lua", `GAIN = \w+`, "GAIN = nil") },
		func() error { return reload("odd.lua", `GAIN = \w+`, "GAIN = ", random.IntN(9)) },
		func() error { return c.Force("meter.setpoint3.output", scan.BoolValue(true), "test") },
		func() error { return c.UnforceAll("test") },
		func() error {
			return reload("takt.yaml", `extra\d: {type: \w+`, "extra", random.IntN(2), ": {type: ", []string{"int", "text"}[random.IntN(2)])
		},
		func() error {
			return c.Set(ctx, "mem.recipe", scan.TextValue([]string{"small", "large"}[random.IntN(2)]), "test")
		},
		func() error { return c.Stop("test") },
		func() error { _, err := c.Step("test"); return err },
		func() error { return c.Start("test") },
		func() error { return c.Call(ctx, "cell.clear_max", scan.Value{}, "test") },
		func() error { _, err := c.Rollback(0, "test"); return err },
		func() error { return c.ColdReset("hydraulics", "test") },
	}
	for i := 0; ctx.Err() == nil; i++ {
		time.Sleep(time.Duration(2+random.IntN(4)) * time.Second)
		_, _ = deeds[i%len(deeds)](), c.Reset("", "test")
	}
}

func TestTheShowcaseReplaysFromTheStartAndFromEveryCheckpoint(t *testing.T) {
	dir := showcase(t)
	file, happened := cmp.Or(*keep, filepath.Join(t.TempDir(), "run.takt")), map[string]int{}
	run(t, dir, controller.Options{Sim: true, Cycles: *cycles}, file, func(ctx context.Context, c *controller.Controller) {
		meddle(ctx, c, dir)
		for _, e := range c.Journal().Events(0, 1e6) {
			happened[e.Kind]++
		}
	})
	for _, kind := range []string{"reload", "force", "lost", "fault", "write", "mode"} {
		if happened[kind] == 0 {
			t.Errorf("there was no %s: %v", kind, happened)
		}
	}
	r, err := record.Open(file)
	if err != nil {
		t.Fatal(err)
	}
	started := time.Now()
	if result, err := r.Replay(t.Context(), record.Replay{}); err != nil || result.Cycles != *cycles || len(result.Notes) > 0 {
		t.Fatalf("%+v: %v", result, err)
	}
	t.Logf("replayed in %v; of the latest events: %v", time.Since(started), happened)
	const perCheckpoint = 6000
	for from := uint64(perCheckpoint + 100); from < *cycles; from += perCheckpoint {
		if _, err := r.Replay(t.Context(), record.Replay{From: from, To: from + perCheckpoint}); err != nil {
			t.Fatalf("from %d: %v", from, err)
		}
	}
}

// The program's state is all that the showcase's test has in only one or two checkpoints.
func TestCheckpointsCarryEveryKindOfState(t *testing.T) {
	dir, file := t.TempDir(), filepath.Join(t.TempDir(), "run.takt")
	controllertest.Files{"odd.lua": odd, "takt.yaml": "cycle: 200ms\nprograms: [odd.lua]\nmemory: {order: {type: text}, wave: {type: real}}"}.Write(t, dir)
	run(t, dir, controller.Options{Cycles: 3000}, file, func(ctx context.Context, c *controller.Controller) {
		for i := 0; ctx.Err() == nil; i++ {
			time.Sleep(47 * time.Second)
			edit(dir, "odd.lua", `GAIN = \d+`, fmt.Sprint("GAIN = ", i/3))
			_, _ = c.Reload("test")
			_ = c.Reset("", "test")
		}
	})
	for from := uint64(350); from < 3000; from += 300 {
		if result, err := open(t, file).Replay(t.Context(), record.Replay{From: from}); err != nil || result.Last != 3000 {
			t.Fatalf("from %d: %+v: %v", from, result, err)
		}
	}
}
