package api

import (
	"errors"
	"net/http"

	"takt/internal/diag"
	"takt/runtime/sources"
)

// Edits are files to lay over those on disk.
type Edits struct {
	Files []sources.File `json:"files"`
	Reset []string       `json:"reset,omitempty"` // only for applying them; see Reload
}

// Checked lists what is wrong with a project.
type Checked struct {
	Problems diag.List     `json:"problems"`
	Warnings diag.Warnings `json:"warnings,omitempty"` // only if there are no problems
}

func (s *server) files(http.ResponseWriter, *http.Request) (any, error) { return s.Files().List(), nil }

func (s *server) file(_ http.ResponseWriter, r *http.Request) (any, error) {
	return s.Files().Read(r.PathValue("name"))
}

func (s *server) check(w http.ResponseWriter, r *http.Request) (any, error) {
	var body Edits
	if err := decode(w, r, &body, maxEdits); err != nil {
		return nil, err
	}
	preview, err := s.Preview(body.Files)
	if problems, ok := errors.AsType[diag.List](err); ok {
		return Checked{Problems: problems}, nil
	}
	return Checked{Problems: diag.List{}, Warnings: preview.Reload.Warnings}, err
}

func (s *server) preview(w http.ResponseWriter, r *http.Request) (any, error) {
	var body Edits
	if err := decode(w, r, &body, maxEdits); err != nil {
		return nil, err
	}
	return s.Preview(body.Files)
}

func (s *server) apply(w http.ResponseWriter, r *http.Request) (any, error) {
	var body Edits
	if err := decode(w, r, &body, maxEdits); err != nil {
		return nil, err
	}
	return s.Apply(body.Files, who(r), body.Reset...)
}

// A Reload names variables that are to start from their initial values.
type Reload struct {
	Reset []string `json:"reset,omitempty"`
}

func (s *server) reload(w http.ResponseWriter, r *http.Request) (any, error) {
	var body Reload
	if err := decode(w, r, &body, maxBody); err != nil {
		return nil, err
	}
	return s.Reload(who(r), body.Reset...)
}

func (s *server) history(http.ResponseWriter, *http.Request) (any, error) {
	return s.History().List(), nil
}

func (s *server) version(_ http.ResponseWriter, r *http.Request) (any, error) {
	number, err := count("version", r.PathValue("version"))
	if err != nil {
		return nil, err
	}
	record, err := s.History().Get(number)
	if err != nil {
		return nil, statusError{http.StatusNotFound, err}
	}
	return record.Version, nil
}

// A Rollback names a version, or none for the one that ran before.
type Rollback struct {
	Version int      `json:"version,omitempty"`
	Reset   []string `json:"reset,omitempty"` // see Reload
}

func (s *server) rollback(w http.ResponseWriter, r *http.Request) (any, error) {
	var body Rollback
	if err := decode(w, r, &body, maxBody); err != nil {
		return nil, err
	}
	return s.Rollback(body.Version, who(r), body.Reset...)
}
