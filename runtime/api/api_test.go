package api

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/runtime/datadir"
	"takt/runtime/sources"
)

const counting = "local STEP = 1\nlocal n = 0\nfunction scan() n = n + STEP end\n"

type rig struct {
	*controllertest.Rig
	server *http.Server
	tokens atomic.Pointer[datadir.Tokens]
}

func serve(t *testing.T) *rig {
	files := controllertest.Files{"takt.yaml": "cycle: 1ms\nprograms: [main.lua]\nmemory: {n: {type: int}}", "main.lua": counting}
	r := serveProject(t, files, controller.Options{})
	r.AwaitState("main", "running")
	return r
}

func serveProject(t *testing.T, files controllertest.Files, opts controller.Options) *rig {
	r := &rig{Rig: controllertest.Start(t, files, opts)}
	r.tokens.Store(&datadir.Tokens{Engineer: "secret", Viewer: "look"})
	r.server = NewServer(r.Controller, Config{Tokens: func() datadir.Tokens { return *r.tokens.Load() }, Hosts: []string{"press1"}, Page: http.NotFoundHandler()})
	return r
}

func (r *rig) do(route, token, body string, headers ...string) (int, string) {
	method, path, _ := strings.Cut(route, " ")
	request, response := httptest.NewRequest(method, "http://127.0.0.1:8131"+Prefix+path, strings.NewReader(body)), httptest.NewRecorder()
	request.Header.Set("Authorization", "Bearer "+token)
	if len(headers) > 0 {
		request.Host = headers[0]
		request.Header.Set("Origin", headers[1])
	}
	r.server.Handler.ServeHTTP(response, request)
	return response.Code, response.Body.String()
}

func (r *rig) expect(route, body string, code int, want string) {
	r.T.Helper()
	if gotCode, got := r.do(route, "secret", body); gotCode != code || !strings.Contains(got, want) {
		r.T.Errorf("%s %.60s: %d %s", route, body, gotCode, got)
	}
}

func (r *rig) listen() Client {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	r.Must(err)
	go func() { _ = r.server.Serve(listener) }()
	r.T.Cleanup(func() { _ = r.server.Close() })
	return Client{URL: "http://" + listener.Addr().String(), Token: "look"}
}

func TestEveryRouteNeedsATokenAndEveryChangeTheEngineers(t *testing.T) {
	r := serve(t)
	events := len(r.Journal().Events(0, 100))
	for route := range maps.Keys(new(server).routes()) {
		route = strings.ReplaceAll(route, "{tag}", "mem.n")
		for _, token := range []string{"", "secre", "wrong!"} {
			if code, _ := r.do(route, token, `{"value": 1}`); code != http.StatusUnauthorized {
				t.Errorf("%s with %q: %d", route, token, code)
			}
		}
		if strings.HasPrefix(route, "GET") {
			continue
		}
		if code, _ := r.do(route, "look", `{"value": 1}`); code != http.StatusForbidden {
			t.Errorf("%s as the viewer: %d", route, code)
		}
	}
	if r.Status().Mode != "run" || r.Number("mem.n") != 0 || len(r.Journal().Events(0, 100)) != events {
		t.Error("something got through")
	}
}

func TestHostAndOrigin(t *testing.T) {
	r := serve(t)
	for _, c := range []struct {
		host, origin string
		code         int
	}{
		{"localhost:8131", "", 200}, {"[::1]:8131", "http://[::1]:8131", 200}, {"PRESS1", "https://press1", 200},
		{"other.example:8131", "http://other.example:8131", 403}, {"localhost:8131", "http://localhost:3000", 403}, {"localhost:8131", "null", 403},
	} {
		if code, body := r.do("GET /session", "secret", "", c.host, c.origin); code != c.code {
			t.Errorf("%v: %d %s", c, code, body)
		}
	}
}

func TestAnswers(t *testing.T) {
	r := serve(t)
	r.expect("PUT /values/mem.n", `{"value": 5}`, 200, `{"mem.n":{"value":5,"quality":"good","unit":"","forced":false}}`)
	r.expect("PUT /values/mem.n", `{"text": "0x10"}`, 200, `"value":16`)
	r.expect("PUT /values/mem.n", `{"value": "5"}`, 409, "takes a whole number")
	r.expect("PUT /values/mem.n", ``, 409, "not nil")
	r.expect("PUT /values/mem.n", `{"valeu": 5}`, 400, "unknown field")
	r.expect("PUT /values/mem.n", `{"value": [1]}`, 400, "not the JSON")
	r.expect("PUT /values/mem.n", `{"text": "`+strings.Repeat("1", maxBody), 413, "too large")
	r.expect("PUT /forces/mem.n", `{"text": "x"}`, 409, "only inputs and outputs")
	r.expect("GET /values?tag=mem.m", "", 404, `did you mean \"mem.n\"`)
	r.expect("GET /watch?tag=mem.n&interval=1ns", "", 400, "10ms or more")
	for _, route := range []string{"values", "watch", "trend"} {
		r.expect("GET /"+route+"?tag=main.n.value", "", 404, "there is no field value")
	}
	r.expect("GET /trend", "", 400, "1 to 8")
	r.expect("GET /buses/none/trace", "", 404, "no bus")
	r.expect("GET /tags", "", 200, `{"name":"mem.n","kind":"memory","type":"int"}`)
	r.expect("GET /language", "", 200, `"variables":["main.STEP","main.n"]`)
	r.expect("GET /events?limit=x", "", 400, "whole number")
	r.expect("GET /history/7", "", 404, "no version 7")
}

func edits(files ...sources.File) string {
	data, _ := json.Marshal(Edits{Files: files})
	return string(data)
}

func TestEditing(t *testing.T) {
	r := serve(t)
	file, _ := r.Files().Read("main.lua")
	with := func(old, next string) string {
		return edits(sources.File{Name: file.Name, Digest: file.Digest, Text: strings.Replace(file.Text, old, next, 1)})
	}
	r.expect("POST /check", with("n + STEP", "n + STPE"), 200, `"line":3`)
	r.expect("POST /apply", with("n + STEP", "n + nil"), 422, "trial scan")
	r.expect("POST /preview", with("= 1", "= 2"), 200, `-local STEP = 1\n+local STEP = 2`)
	r.expect("POST /preview", with("= 1", "= 2"), 200, `"kept":["n"]`)
	if r.expect("GET /files/main.lua", "", 200, file.Digest); r.Number("main.STEP") != 1 {
		t.Error("something has changed already")
	}
	r.expect("POST /apply", with("= 1", "= 2"), 200, `"tried":true`)
	r.expect("POST /apply", with("= 1", "= 3"), 412, "changed on disk")
	r.expect("POST /apply", edits(sources.File{Name: "main.lua", Text: counting}), 412, "changed on disk")
	if r.expect("GET /files/main.lua", "", 200, "STEP = 2"); r.Number("main.STEP") != 2 {
		t.Error("the edit does not run")
	}
	file, _ = r.Files().Read("main.lua")
	file.Text = "require 'valve'\n" + file.Text
	r.expect("POST /apply", edits(file, sources.File{Name: "lib/valve.lua", Text: "return {}"}), 200, "reloaded")
	r.expect("GET /files", "", 200, `["lib/valve.lua","main.lua","takt.yaml"]`)
}

func TestTheEditorReachesSourceFilesOnly(t *testing.T) {
	r, outside := serve(t), t.TempDir()
	controllertest.Files{".takt/token": "x", ".takt/a.lua": "x", "notes.txt": "x"}.Write(t, r.Dir)
	controllertest.Files{"a.lua": "x"}.Write(t, outside)
	r.Must(os.Symlink(".takt/token", filepath.Join(r.Dir, "link.lua")))
	r.Must(os.Symlink(outside, filepath.Join(r.Dir, "out")))
	for _, name := range []string{".takt/token", ".takt/a.lua", "notes.txt", "link.lua", "out/a.lua", "out/new.lua", "../a.lua", outside + "/a.lua"} {
		r.expect("GET /files/"+strings.ReplaceAll(name, "/", "%2F"), "", 404, "not one of the project's source files")
		r.expect("POST /apply", edits(sources.File{Name: name}), 404, "not one of the project's source files")
	}
	r.expect("GET /files", "", 200, `["main.lua","takt.yaml"]`)
}

func TestTrendHasEveryCycleAcrossAReload(t *testing.T) {
	r := serve(t)
	var last []float64
	rows := 0
	r.Must(Follow(t.Context(), r.listen(), "/trend?tag=sys.cycle&tag=main.n", func(line Samples) bool {
		for _, row := range line.Rows {
			now := []float64{row[1].Float(), row[2].Float()}
			if rows++; last != nil && (now[0] != last[0]+1 || now[1] <= last[1]) {
				t.Fatalf("%v follows %v", now, last)
			} else if last != nil && now[1] == last[1]+2 {
				return false
			}
			if last = now; rows == 100 {
				controllertest.Files{"main.lua": strings.Replace(counting, "= 1", "= 2", 1)}.Write(t, r.Dir)
				r.expect("POST /reload", "", 200, "reloaded")
			}
		}
		return true
	}))
}

// The stuck clients read nothing at all, and have next to no buffer.
func TestStuckClientsHoldUpNobodyAndAreLimited(t *testing.T) {
	r := serve(t)
	client := r.listen()
	open := func(path string) net.Conn {
		conn, err := net.Dial("tcp", strings.TrimPrefix(client.URL, "http://"))
		r.Must(err)
		t.Cleanup(func() { _ = conn.Close() })
		r.Must(conn.(*net.TCPConn).SetReadBuffer(1))
		fmt.Fprintf(conn, "GET %s%s HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer look\r\n\r\n", Prefix, path)
		return conn
	}
	trend, stop, _ := r.Trend([]string{"main.n"})
	defer stop()
	for len(trend.Rows) < cap(trend.Rows) { // as if its reader had been stuck for long
		select {
		case trend.Rows <- controller.Row{}:
		default:
		}
	}
	for range 8 {
		open("/trend?tag=sys.time&tag=main.n")
		open("/watch?tag=*&interval=10ms")
	}
	rows := 0
	r.Must(Follow(t.Context(), client, "/trend?tag=sys.cycle", func(line Samples) bool {
		rows += len(line.Rows)
		return rows < 300
	}))
	r.Until("a stream is refused", func() bool {
		status, _ := bufio.NewReader(open("/watch?tag=mem.n")).ReadString('\n')
		return strings.Contains(status, "429")
	})
	r.Must(client.Do(t.Context(), "GET", "/status", nil, new(controller.Status)))
}

func TestAStreamEndsWithItsToken(t *testing.T) {
	r := serve(t)
	err := Follow(context.Background(), r.listen(), "/watch?tag=mem.n", func(Change) bool {
		r.tokens.Store(&datadir.Tokens{Engineer: "a", Viewer: "b"})
		return true
	})
	if err == nil || !strings.Contains(err.Error(), "was lost") {
		t.Error(err)
	}
}

func TestAnEditWithAWarningPassesTheCheck(t *testing.T) {
	const yaml = "buses: {line: {serial: /dev/ttyS0, baud: 9600}}\ndevices:\n  meter: {model: paxdp, bus: line}\n"
	r := serveProject(t, controllertest.Files{"takt.yaml": yaml}, controller.Options{Sim: true})
	file, err := r.Files().Read("takt.yaml")
	r.Must(err)
	file.Text += "programs: [main.lua]"
	body, warned := edits(file, sources.File{Name: "main.lua", Text: "function scan()\nmeter.setpoint1.action = 'inside_band' end"}), `"warnings":[{"file":"main.lua","line":2,`
	r.expect("POST /check", body, 200, `{"problems":[],`+warned)
	r.expect("POST /preview", body, 200, warned)
	r.expect("POST /apply", body, 200, warned)
	r.expect("GET /status", "", 200, warned)
}
