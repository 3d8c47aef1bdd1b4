package api

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"
)

func (s *server) status(http.ResponseWriter, *http.Request) (any, error) {
	status := s.Status()
	status.URL = s.URL
	return status, nil
}

func (s *server) mode(change func(who string) error) handler {
	return func(w http.ResponseWriter, r *http.Request) (any, error) {
		if err := change(who(r)); err != nil {
			return nil, err
		}
		return s.status(w, r)
	}
}

func (s *server) start(w http.ResponseWriter, r *http.Request) (any, error) {
	return s.mode(s.inTime(r).Start)(w, r)
}

func (s *server) step(_ http.ResponseWriter, r *http.Request) (any, error) { return s.Step(who(r)) }

// A Reset names the program to reset, or none for all.
type Reset struct {
	Program string `json:"program,omitempty"`
	Cold    bool   `json:"cold,omitempty"`
}

func (s *server) reset(w http.ResponseWriter, r *http.Request) (any, error) {
	var body Reset
	if err := decode(w, r, &body, maxBody); err != nil {
		return nil, err
	}
	if err := permit(r, !body.Cold, "a cold reset"); err != nil {
		return nil, err
	}
	return s.mode(func(who string) error {
		if body.Cold {
			return s.ColdReset(body.Program, who)
		}
		return s.inTime(r).Reset(body.Program, who)
	})(w, r)
}

// An Acknowledge names an alarm, or none for all.
type Acknowledge struct {
	ID int `json:"id,omitempty"`
}

func (s *server) acknowledge(w http.ResponseWriter, r *http.Request) (any, error) {
	var body Acknowledge
	if err := cmp.Or(permit(r, s.Build().Panel().Acknowledge, "the alarms"), decode(w, r, &body, maxBody)); err != nil {
		return nil, err
	}
	return s.mode(func(who string) error { return s.Journal().Acknowledge(body.ID, who) })(w, r)
}

func (s *server) events(_ http.ResponseWriter, r *http.Request) (any, error) {
	after, errAfter := count("after", cmp.Or(r.URL.Query().Get("after"), "0"))
	limit, errLimit := count("limit", cmp.Or(r.URL.Query().Get("limit"), "200"))
	return s.Journal().Events(after, limit), cmp.Or(errAfter, errLimit)
}

func count(name, text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		return 0, badRequest(fmt.Errorf("%s takes a whole number, not %.40q", name, text))
	}
	return n, nil
}
