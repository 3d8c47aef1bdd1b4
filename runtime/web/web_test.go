package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
)

func get(t *testing.T, h http.Handler, path string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
	return w
}

func TestServesTheBundleOrSaysHowToBuildIt(t *testing.T) {
	built := fstest.MapFS{"index.html": {Data: []byte("the page")}, "main.js": {Data: []byte("the script")}, "panel.html": {Data: []byte("the panel")}}
	for _, c := range []struct {
		dist       fstest.MapFS
		path, body string
		status     int
	}{
		{built, "/", "the page", http.StatusOK},
		{built, "/main.js", "the script", http.StatusOK},
		{built, "/panel", "the panel", http.StatusOK},
		{built, "/panel/", "", http.StatusFound},
		{built, "/other.js", "not found", http.StatusNotFound},
		{fstest.MapFS{".keep": {}}, "/", "make build", http.StatusNotFound},
	} {
		if w := get(t, serve(c.dist), c.path); w.Code != c.status || !strings.Contains(w.Body.String(), c.body) {
			t.Errorf("%s: got %d %q, want %d %q", c.path, w.Code, w.Body, c.status, c.body)
		}
	}
}

func TestHeadersConfineThePage(t *testing.T) {
	header := get(t, Handler(), "/").Header()
	for _, want := range [][2]string{
		{"Content-Security-Policy", "script-src 'self';"},
		{"Content-Security-Policy", "frame-ancestors 'none'"},
		{"X-Content-Type-Options", "nosniff"},
		{"Cache-Control", "no-cache"},
	} {
		if got := header.Get(want[0]); !strings.Contains(got, want[1]) {
			t.Errorf("%s is %q, want %q in it", want[0], got, want[1])
		}
	}
}
