package api

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/runtime/datadir"
	"takt/scan"
)

const (
	plant = `
programs: [main.lua]
buses: {line: {serial: /dev/ttyS0, baud: 38400}}
devices: {meter: {model: paxdp, bus: line}}
types: {recipe: {kg: {type: int}, price: {type: int}}}
memory:
  target: {type: int, min: 0, max: 100}
  mode: {type: enum, choices: [idle, auto, service]}
  secret: {type: int}
  jog: {type: bool}
  recipes: {type: recipe, count: 2}
  shown: {type: int, count: 2}
signals: {aim: mem.target, hidden: mem.secret, inch: mem.jog, first: "mem.recipes[1]"}
`
	// shows names every tag, and offers none.
	shows  = "pages:\n- tiles:\n  - {value: mem.secret}\n  - {table: mem.shown, editable: false}\n"
	offers = "controls: [stop, reset]\n" + shows + `  - {input: aim, range: [0, 50]}
  - {button: mem.mode, value: auto}
  - {button: meter.a.tare}
  - {hold: mem.jog}
  - {table: mem.recipes, columns: [kg]}
  - {alarms: all}
`
)

// servePlant has the personal token "anna" for an operator.
func servePlant(t *testing.T, panel string) *rig {
	t.Parallel()
	files := controllertest.Files{"takt.yaml": plant, "main.lua": "n = 0\nlocal a = alarm{message = 'Hot'}\nfunction scan() n = n + 1; a(true) end"}
	if panel != "" {
		files["panel.yaml"] = panel
	}
	r := &rig{Rig: controllertest.Start(t, files, controller.Options{Sim: true})}
	r.server = NewServer(r.Controller, Config{
		Tokens: func() datadir.Tokens { return datadir.Tokens{Engineer: "secret", Viewer: "look", Operator: "shared"} },
		People: func(token string) (datadir.Person, bool) {
			return datadir.Person{Name: "Anna", Role: Operator}, token == "anna" && r.tokens.Load() == nil
		},
		Page: http.NotFoundHandler(),
	})
	r.Await("meter.online", "true")
	r.Until("the alarm is raised", func() bool { return len(r.Status().Alarms) > 0 })
	return r
}

// deeds returns what the event log holds against users.
func (r *rig) deeds() (all []string) {
	for _, e := range r.Journal().Events(0, 1000) {
		if e.Who != "" {
			all = append(all, fmt.Sprintf("%s %s by %s", e.Source, e.Message, e.Who))
		}
	}
	return all
}

// The routes come from the server's own table, so that a new one is tried too.
func TestAnOperatorChangesNothingThatThePanelDoesNotOffer(t *testing.T) {
	names := []string{
		"mem.secret", "hidden", "mem.shown[1]", "mem.shown", "mem.recipes[1].price", "first.price", "mem", "mem.*", "main.n", "MEM.SECRET",
		"meter.b.tare", "meter.setpoint1.output", "meter.setpoint1.value", "meter", "line", "main.lua", "1",
	}
	bodies := []string{``, `{"value": 1}`, `{"value": true}`, `{"text": "1"}`, `{"text": "[1, 1]"}`, `{"text": "secret: 1", "partial": true}`, `{"cold": true}`}
	placeholder := regexp.MustCompile(`\{[\w.]+\}`)
	for name, panel := range map[string]string{"no panel": "", "a panel that shows": shows, "a panel that offers other things": offers} {
		t.Run(name, func(t *testing.T) {
			r := servePlant(t, panel)
			tried := 0
			for route := range maps.Keys(new(server).routes()) {
				isOffered := panel == offers && slices.Contains([]string{"POST /stop", "POST /reset", "POST /acknowledge"}, route)
				if isOffered || strings.HasPrefix(route, "GET ") { // a viewer has those too
					continue
				}
				paths := map[string]bool{}
				for _, name := range names {
					paths[placeholder.ReplaceAllLiteralString(route, name)] = true
				}
				for path := range paths {
					for _, body := range bodies {
						code, answer := r.do(path, "anna", body)
						isGroup, isRelease := route == "PUT /groups/{group}", route == "DELETE /holds/{tag}/{press}"
						if tried++; code != http.StatusForbidden && !isGroup && !isRelease { // those may fail sooner, or have nothing to do
							t.Errorf("%s with %s: %d %s", path, body, code, answer)
						}
					}
				}
			}
			r.Must(r.Set(t.Context(), "mem.target", scan.Number(1), "the test")) // by then, the log has all that came before
			values, err := r.Values(t.Context(), []string{"mem.secret", "mem.shown[1]", "mem.recipes[1].price"})
			for name, reading := range values {
				if reading.Value != scan.Number(0) {
					t.Errorf("%s is %v", name, reading.Value)
				}
			}
			if deeds := r.deeds(); err != nil || len(deeds) != 1 || r.Status().Mode != "run" || r.Status().Alarms[0].Acknowledged || tried < 1000 {
				t.Errorf("after %d requests: %q %v", tried, deeds, err)
			}
		})
	}
}

func TestAnOperatorChangesWhatThePanelOffers(t *testing.T) {
	r := servePlant(t, offers)
	for _, c := range []struct {
		route, body string
		code        int
	}{
		{"PUT /values/aim", `{"value": 5}`, 200},
		{"PUT /values/mem.target", `{"text": "50"}`, 200},
		{"PUT /values/mem.target", `{"value": 51}`, 403},
		{"PUT /values/mem.target", `{"value": "51"}`, 409},
		{"PUT /groups/aim", `{"text": "51"}`, 403},
		{"PUT /forces/aim", `{"value": 5}`, 403},
		{"POST /commands/aim", `{"value": 5}`, 409},
		{"PUT /values/mem.mode", `{"text": "AUTO"}`, 200},
		{"PUT /values/mem.mode", `{"value": "service"}`, 403},
		{"POST /commands/meter.a.tare", ``, 200},
		{"PUT /values/inch", `{"value": true}`, 403},
		{"PUT /groups/mem", `{"text": "jog: true", "partial": true}`, 403},
		{"POST /holds/aim", ``, 403},
		{"PUT /values/first.kg", `{"value": 7}`, 200},
		{"PUT /groups/first", `{"text": "{kg: 8, price: 8}"}`, 403},
		{"PUT /groups/mem.recipes[2]", `{"text": "kg: 9", "partial": true}`, 200},
		{"POST /acknowledge", ``, 200},
		{"POST /reset", `{"cold": true}`, 403},
		{"POST /reset", ``, 200},
		{"POST /stop", ``, 200},
		{"POST /start", ``, 403},
	} {
		if code, answer := r.do(c.route, "anna", c.body); code != c.code {
			t.Errorf("%s %s: %d %s", c.route, c.body, code, answer)
		}
	}
	r.do("PUT /values/aim", "shared", `{"value": 6}`)
	got := strings.NewReplacer(" by Anna (operator) at 192.0.2.1", "", " (aim)", "", " (first.kg)", "").Replace(strings.Join(r.deeds(), "\n"))
	want := `mem.target set to 5
mem.target set to 50
mem.mode set to auto
meter.a.tare called
mem.recipes[1].kg set to 7
mem.recipes[2].kg set to 9
main Hot
controller stop
mem.target set to 6 by operator at 192.0.2.1`
	if got != want {
		t.Errorf("the log has\n%s", got)
	}
	if _, session := r.do("GET /session", "anna", ""); session != `{"role":"operator","name":"Anna"}`+"\n" {
		t.Error(session)
	}
}

func TestAnEditOfThePanelGoesOnlineAndBack(t *testing.T) {
	r := servePlant(t, offers)
	version := r.Build().Panel().Version
	r.expect("GET /panel?version="+version, "", 204, "")
	file, err := r.Files().Read("panel.yaml")
	r.Must(err)
	file.Text = shows + "  - {value: mem.secrte}"
	r.expect("POST /apply", edits(file), 422, `"file":"panel.yaml","line":5`)
	file.Text = shows
	r.expect("POST /apply", edits(file), 200, `{"changed":true,"programs":[],"panel":true}`)
	r.expect("GET /panel?version="+version, "", 200, `"controls":[]`)
	if code, _ := r.do("PUT /values/aim", "anna", `{"value": 5}`); code != http.StatusForbidden {
		t.Errorf("an input that is gone: %d", code)
	}
	r.expect("POST /rollback", "", 200, `"panel":true`)
	r.expect("GET /panel?version="+version, "", 204, "")
}

func TestAnotherFileWithThePanelsNameIsNotShown(t *testing.T) {
	r := servePlant(t, "password: secret")
	r.expect("GET /files/panel.yaml", "", 404, "not one of the project's source files")
}

func TestTheRoutesOfAHold(t *testing.T) {
	r := servePlant(t, offers)
	var route string
	r.Until("a renewal comes in time", func() bool {
		var press Press
		_, answer := r.do("POST /holds/inch", "anna", "")
		r.Must(json.Unmarshal([]byte(answer), &press))
		route = " /holds/mem.jog/" + press.ID
		code, _ := r.do("PUT"+route, "anna", "")
		return code == http.StatusOK
	})
	r.AwaitLog("set to true")
	if code, answer := r.do("DELETE"+route, "anna", ""); code != http.StatusOK || r.Get("mem.jog").Value.Bool() {
		t.Error(code, answer)
	}
	r.expect("PUT"+route, "", 409, "press it again")
}

func TestAStreamEndsWithItsPersonalToken(t *testing.T) {
	r := servePlant(t, "")
	client := r.listen()
	client.Token = "anna"
	err := Follow(t.Context(), client, "/watch?tag=aim", func(Change) bool {
		r.tokens.Store(new(datadir.Tokens))
		return true
	})
	if err == nil || !strings.Contains(err.Error(), "was lost") {
		t.Error(err)
	}
}

func TestAnEngineerCannotSetAHoldsTagEither(t *testing.T) {
	servePlant(t, offers).expect("PUT /values/inch", `{"value": true}`, 409, "only while its button")
}
