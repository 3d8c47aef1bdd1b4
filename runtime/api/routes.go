package api

import (
	_ "embed"
	"net/http"

	"takt/runtime/commission"
)

//go:embed openapi.yaml
var openAPI []byte

// Requests that last, or that take much memory, are limited in number.
const (
	maxStreams = 64
	maxEditors = 8
	maxTools   = 8
	maxScrapes = 4
	maxReaders = 32
)

// routes are those of openapi.yaml, as a test makes sure.
func (s *server) routes() map[string]handler {
	streams, editors, replays := make(chan struct{}, maxStreams), make(chan struct{}, maxEditors), make(chan struct{}, maxEditors)
	tools, backups := make(chan struct{}, maxTools), make(chan struct{}, maxTools) // so that viewers cannot crowd out the engineer
	readers := make(chan struct{}, maxReaders)
	return map[string]handler{
		"GET /openapi.yaml": describeRoutes,
		"GET /session":      s.session,
		"GET /status":       s.status,
		"GET /health":       s.health,
		"GET /metrics":      s.limited(make(chan struct{}, maxScrapes), s.metrics),
		"POST /start":       timely(s.control("start", s.start)),
		"POST /stop":        s.control("stop", s.mode(s.Stop)),
		"POST /step":        s.step,
		"POST /reset":       timely(s.control("reset", s.reset)),
		"GET /events":       s.events,
		"POST /acknowledge": timely(s.acknowledge),

		"GET /tags":              s.tags,
		"GET /language":          s.language,
		"GET /values":            s.values,
		"PUT /values/{tag}":      timely(s.set),
		"GET /groups/{group}":    s.saveGroup,
		"PUT /groups/{group}":    timely(s.loadGroup),
		"POST /commands/{tag}":   timely(s.call),
		"PUT /forces/{tag}":      s.force,
		"DELETE /forces/{tag}":   s.unforce,
		"DELETE /forces":         s.unforceAll,
		"GET /why/{tag}":         s.limited(replays, s.why),
		"GET /retained":          s.retained,
		"DELETE /retained":       s.retained,
		"GET /watch":             s.limited(streams, s.watch),
		"GET /trend":             s.limited(streams, s.trend),
		"GET /buses/{bus}/trace": s.limited(streams, s.trace),

		"GET /panel":                  s.panel,
		"POST /holds/{tag}":           s.press,
		"PUT /holds/{tag}/{press}":    s.renew,
		"DELETE /holds/{tag}/{press}": s.release,

		"GET /logs":        s.limited(readers, s.logs),
		"GET /logs/{name}": s.limited(readers, s.logRows),
		"GET /archive":     s.limited(readers, s.archive),
		"POST /flush":      s.limited(readers, s.flush),

		"GET /files":             s.files,
		"GET /files/{name...}":   s.file,
		"POST /check":            s.limited(editors, s.check),
		"POST /preview":          s.limited(editors, s.preview),
		"POST /rehearse":         s.limited(editors, s.rehearse),
		"POST /apply":            s.limited(editors, s.apply),
		"POST /reload":           s.reload,
		"GET /history":           s.history,
		"GET /history/{version}": s.version,
		"POST /rollback":         s.rollback,

		"POST /buses/{bus}/discover":     s.limited(tools, tool(s, (*commission.Tools).Discover)),
		"GET /devices/{device}/backup":   s.limited(backups, tool(s, backup)),
		"POST /devices/{device}/diff":    s.limited(tools, tool(s, (*commission.Tools).Diff)),
		"POST /devices/{device}/restore": s.limited(tools, tool(s, (*commission.Tools).Restore)),
		"POST /devices/{device}/address": s.limited(tools, tool(s, (*commission.Tools).Address)),
	}
}

func describeRoutes(w http.ResponseWriter, _ *http.Request) (any, error) {
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = w.Write(openAPI) // the client has gone
	return nil, nil
}
