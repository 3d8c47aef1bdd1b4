package api

import (
	"context"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"
)

// The roles.
const (
	Viewer   = "viewer"
	Engineer = "engineer"
)

// A Session says what a token allows.
type Session struct {
	Role string `json:"role"`
	Name string `json:"name,omitempty"` // of a personal token
}

// role returns "" for a request without a valid token.
func (s *server) role(r *http.Request) string {
	given, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	is := func(token string) bool {
		return token != "" && subtle.ConstantTimeCompare([]byte(given), []byte(token)) == 1
	}
	switch tokens := s.Tokens(); {
	case is(tokens.Engineer):
		return Engineer
	case is(tokens.Viewer):
		return Viewer
	}
	return ""
}

func (s *server) session(_ http.ResponseWriter, r *http.Request) (any, error) {
	return Session{Role: s.role(r)}, nil
}

// authorize goes by the method, so that no route can be left out by mistake.
func (s *server) authorize(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch role := s.role(r); {
		case role == "":
			w.Header().Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized, "the token is missing or wrong; takt token prints it")
		case role != Engineer && r.Method != http.MethodGet:
			refuse(w, http.StatusForbidden, "this needs the engineer's token, and yours is the viewer's")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// checkOrigin keeps out other sites' pages, also one whose own name has been pointed at this machine.
func (s *server) checkOrigin(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
		_, notAnAddress := netip.ParseAddr(host)
		origin, err := url.Parse(r.Header.Get("Origin"))
		switch {
		case notAnAddress != nil && host != "localhost" && !slices.ContainsFunc(s.Hosts, func(h string) bool { return strings.EqualFold(h, host) }):
			refuse(w, http.StatusForbidden, fmt.Sprintf("the controller does not know itself as %.100q; use its address, or run it with --host", host))
		case r.Header.Get("Origin") != "" && (err != nil || !strings.EqualFold(origin.Host, r.Host)):
			refuse(w, http.StatusForbidden, "the request comes from another site's page")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// limited lets so many requests of a kind run at a time, and ends them when their token is replaced.
func (s *server) limited(slots chan struct{}, h handler) handler {
	return func(w http.ResponseWriter, r *http.Request) (any, error) {
		select {
		case slots <- struct{}{}:
			defer func() { <-slots }()
		default:
			return nil, statusError{http.StatusTooManyRequests, fmt.Errorf("%d such requests are under way already; close some, or try again", cap(slots))}
		}
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		go func() {
			for ticks := time.Tick(time.Second); ctx.Err() == nil && s.role(r) != ""; {
				select {
				case <-ticks:
				case <-ctx.Done():
				}
			}
			cancel()
		}()
		return h(w, r.WithContext(ctx))
	}
}

// who names the operator for the log.
func who(r *http.Request) string {
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	return "engineer at " + host
}
