package api

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func TestOnlyAStopActsAfterItsDeadline(t *testing.T) {
	r := servePlant(t, offers)
	send := func(route, body, deadline string, want int) {
		t.Helper()
		method, path, _ := strings.Cut(route, " ")
		request, response := httptest.NewRequest(method, "http://localhost"+Prefix+path, strings.NewReader(body)), httptest.NewRecorder()
		request.Header.Set("Authorization", "Bearer secret")
		request.Header.Set(deadlineHeader, deadline)
		if r.server.Handler.ServeHTTP(response, request); response.Code != want {
			t.Errorf("%s by %s: %d %s", route, deadline, response.Code, response.Body)
		}
	}
	past, future := time.Now().Add(-time.Second).Format(time.RFC3339Nano), time.Now().Add(time.Hour).Format(time.RFC3339)
	send("POST /stop", "", past, http.StatusOK)
	for route, body := range map[string]string{
		"PUT /values/aim": `{"value": 5}`, "PUT /groups/aim": `{"text": "5"}`, "POST /commands/meter.a.tare": "",
		"POST /start": "", "POST /reset": "", "POST /acknowledge": "",
	} {
		send(route, body, past, http.StatusPreconditionFailed)
		send(route, body, "soon", http.StatusBadRequest)
	}
	send("PUT /values/aim", `{"value": 6}`, future, http.StatusOK)
	if deeds := r.deeds(); len(deeds) != 2 || r.Status().Mode != "stop" || r.Number("aim") != 6 {
		t.Errorf("%q", deeds)
	}
}
