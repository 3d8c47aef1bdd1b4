package api

import (
	"net/http"
	"strings"
	"testing"

	"takt/runtime/controller/controllertest"
	"takt/runtime/datadir"
)

func TestLogsAndTheArchive(t *testing.T) {
	r := &rig{Rig: controllertest.StartStoring(t, controllertest.Files{
		"takt.yaml": `programs: [main.lua]
store: {retain_within: 20ms}
memory: {n: {type: int}, other: {type: int}}
signals: {count: mem.n}
logs: {parts: {number: int, force: {type: real, unit: kN}}}
archive: {tags: [mem.n], every: 10ms, flush: 1h}`,
		"main.lua": "function scan() if mem.n < 3 then mem.n = mem.n + 1; logs.parts{number = mem.n, force = mem.n / 2} end end",
	}, t.TempDir())}
	r.server = NewServer(r.Controller, Config{Tokens: func() datadir.Tokens { return datadir.Tokens{Engineer: "secret"} }, Page: http.NotFoundHandler()})
	r.expect("GET /logs", "", 200, `[{"name":"parts","columns":[{"name":"number","type":"int"},{"name":"force","type":"real","unit":"kN"}]}]`)
	for route, want := range map[string]string{
		"GET /logs/parts?limit=1":          `"values":[3,1.5]}],"next":3}`,
		"GET /archive?tag=count&points=10": `"greatest":3,"value":3,"quality":"good"`, // long before it is on disk
	} {
		r.Until(route, func() bool {
			_, body := r.do(route, "secret", "")
			return strings.Contains(body, want)
		})
	}
	r.expect("GET /logs/parts?before=2", "", 200, `"values":[1,0.5]}]}`)
	r.expect("GET /logs/parts?to=1h", "", 200, `"rows":[]`)
	r.expect("GET /logs/parts?format=csv&separator=semicolon", "", 200, ";3;1,5;")
	r.expect("GET /logs/part", "", 404, "did you mean")
	r.expect("GET /logs/parts?limit=0", "", 400, "limit takes 1 to 10000")
	r.expect("GET /logs/parts?from=soon", "", 400, "is not a time")
	r.expect("GET /archive?tag=mem.other", "", 404, "not in the archive")
	r.expect("GET /archive", "", 400, "1 to 16 tags")
	r.expect("GET /archive?tag=mem.n&from=0&points=5000", "", 200, `"value":3`)
}
