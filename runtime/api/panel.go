package api

import (
	"net/http"

	"takt/runtime/controller"
)

func (s *server) panel(w http.ResponseWriter, r *http.Request) (any, error) {
	p := s.Build().Panel()
	if r.URL.Query().Get("version") != p.Version {
		return p, nil
	}
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(http.StatusNoContent)
	return nil, nil
}

// A Press is one press of a hold button.
type Press struct {
	ID      string `json:"id"`
	RenewMS int    `json:"renew_ms"`
}

func (s *server) press(_ http.ResponseWriter, r *http.Request) (any, error) {
	id, err := s.Press(r.Context(), r.PathValue("tag"), who(r))
	return Press{id, int(controller.RenewHold.Milliseconds())}, forbidUnoffered(r, err)
}

func (s *server) renew(_ http.ResponseWriter, r *http.Request) (any, error) {
	return struct{}{}, forbidUnoffered(r, s.Renew(r.Context(), r.PathValue("tag"), r.PathValue("press"), who(r)))
}

func (s *server) release(_ http.ResponseWriter, r *http.Request) (any, error) {
	return struct{}{}, s.Release(r.PathValue("press"))
}
