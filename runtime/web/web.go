// Package web serves the engineer's page and the operator's panel. Their source is in src, and make build
// bundles it into dist.
package web

import (
	"embed"
	"io/fs"
	"net/http"
)

//go:embed all:dist
var embedded embed.FS

// policy lets the page load and call nothing but its own origin, and nobody frame it.
// The editor writes its own style sheet, hence the inline styles.
const policy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// Handler serves the page's static files. They hold nothing of the project, so they need no token.
func Handler() http.Handler {
	dist, _ := fs.Sub(embedded, "dist") // fails only for a malformed name
	return serve(dist)
}

func serve(dist fs.FS) http.Handler {
	files := pages(dist)
	if _, err := fs.Stat(dist, "index.html"); err != nil {
		files = http.HandlerFunc(unbuilt)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cache-Control", "no-cache")
		files.ServeHTTP(w, r)
	})
}

func pages(dist fs.FS) http.Handler {
	files := http.FileServerFS(dist)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/panel":
			http.ServeFileFS(w, r, dist, "panel.html")
		case "/panel/": // the panel's own links are relative, and so is this one, for a proxy that adds a prefix
			w.Header().Set("Location", "../panel")
			w.WriteHeader(http.StatusFound)
		default:
			files.ServeHTTP(w, r)
		}
	})
}

func unbuilt(w http.ResponseWriter, _ *http.Request) {
	http.Error(w, "This takt was built without its web page. Build it with `make build`.", http.StatusNotFound)
}
