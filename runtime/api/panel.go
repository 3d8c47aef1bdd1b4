package api

import (
	"errors"
	"net/http"
)

// A Press is one press of a hold button.
type Press struct {
	ID      string `json:"id"`
	RenewMS int    `json:"renew_ms"`
}

func (s *server) panel(http.ResponseWriter, *http.Request) (any, error) {
	return nil, statusError{http.StatusNotImplemented, errors.New("this takt describes the panel, but does not serve it yet")}
}
