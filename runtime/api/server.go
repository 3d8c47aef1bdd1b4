// Package api is the controller's HTTP interface under /api/v1, and a client for it.
package api

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net/http"
	"strings"
	"time"

	"takt/internal/diag"
	"takt/io/wire"
	"takt/runtime/controller"
	"takt/runtime/datadir"
	"takt/runtime/metrics"
	"takt/runtime/sources"
)

// Prefix begins every route.
const Prefix = "/api/v1"

// The largest bodies.
const (
	maxBody  = 64 << 10
	maxEdits = 8 << 20
)

// A Config says how to serve a controller.
type Config struct {
	URL    string
	Tokens func() datadir.Tokens
	Hosts  []string     // the names that it answers to, besides localhost and addresses
	Page   http.Handler // static files, which need no token

	People func(token string) (datadir.Person, bool) // nil if there are no personal tokens
}

type server struct {
	*controller.Controller
	Config
	exporter http.Handler
}

// A handler returns what to send as JSON, or nil if it has answered by itself.
type handler func(w http.ResponseWriter, r *http.Request) (any, error)

// NewServer returns the server of the routes and the page.
func NewServer(c *controller.Controller, cfg Config) *http.Server {
	s, routes, site := &server{c, cfg, metrics.Handler(c)}, http.NewServeMux(), http.NewServeMux()
	for pattern, h := range s.routes() {
		method, path, _ := strings.Cut(pattern, " ")
		routes.Handle(method+" "+Prefix+path, h)
	}
	site.Handle("/api/", s.authorize(routes))
	site.Handle("/", cfg.Page)
	return &http.Server{
		Handler: s.contain(s.checkOrigin(site)), MaxHeaderBytes: maxBody, ErrorLog: log.New(io.Discard, "", 0), // anyone could fill the log
		ReadHeaderTimeout: 5 * time.Second, ReadTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: time.Minute,
	}
}

// An Error is the body of every refusal.
type Error struct {
	Message  string    `json:"error"`
	Problems diag.List `json:"problems,omitempty"`
	Status   int       `json:"-"` // as a client saw it
}

func (e Error) Error() string { return e.Message }

type statusError struct {
	status int
	error
}

// badRequest is a mistake in the request itself, not in what it asks for.
func badRequest(err error) error { return statusError{http.StatusBadRequest, err} }

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	result, err := h(w, r)
	if err != nil {
		problems, _ := errors.AsType[diag.List](err)
		respond(w, statusOf(err), Error{Message: err.Error(), Problems: problems})
	} else if result != nil {
		respond(w, http.StatusOK, result)
	}
}

// contain makes a panic an alarm.
func (s *server) contain(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer wire.Catch(func(bug wire.Bug) {
			s.Journal().Panicked("api", bug)
			refuse(w, http.StatusInternalServerError, fmt.Sprintf("the request failed; please report this, with the log: %v", bug.Value))
		})
		next.ServeHTTP(w, r)
	})
}

func statusOf(err error) int {
	switch explicit, ok := errors.AsType[statusError](err); {
	case ok:
		return explicit.status
	case errors.As(err, new(diag.List)):
		return http.StatusUnprocessableEntity
	case errors.As(err, new(controller.UnknownError)), errors.Is(err, sources.ErrNotSource), errors.Is(err, fs.ErrNotExist):
		return http.StatusNotFound
	case errors.Is(err, sources.ErrChanged), errors.Is(err, controller.ErrLate):
		return http.StatusPreconditionFailed
	case errors.Is(err, controller.ErrEnded):
		return http.StatusServiceUnavailable
	}
	return http.StatusConflict
}

func refuse(w http.ResponseWriter, status int, message string) {
	respond(w, status, Error{Message: message})
}

// writeTime is how long a client may leave an answer unread.
const writeTime = 10 * time.Second

func respond(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	_ = send(w, body) // the client has gone
}

// send writes one line of JSON.
func send(w http.ResponseWriter, v any) error {
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(time.Now().Add(writeTime)) // a test's recorder has none
	return errors.Join(json.NewEncoder(w).Encode(v), control.Flush())
}

// decode takes an empty body as an empty object.
func decode(w http.ResponseWriter, r *http.Request, into any, limit int64) error {
	d := json.NewDecoder(http.MaxBytesReader(w, r.Body, limit))
	d.DisallowUnknownFields()
	switch err := d.Decode(into); {
	case errors.As(err, new(*http.MaxBytesError)):
		return statusError{http.StatusRequestEntityTooLarge, fmt.Errorf("the body is too large; this route takes %d KiB", limit>>10)}
	case err != nil && !errors.Is(err, io.EOF):
		return badRequest(fmt.Errorf("the body is not the JSON that this route takes: %w", err))
	}
	return nil
}
