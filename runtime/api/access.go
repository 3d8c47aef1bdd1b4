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

	"takt/runtime/datadir"
)

// The roles.
const (
	Viewer   = datadir.Viewer
	Operator = datadir.Operator
	Engineer = datadir.Engineer
)

// A Session says what a token allows.
type Session struct {
	Role string `json:"role"`
	Name string `json:"name,omitempty"` // of a personal token
}

// identify returns no role for a request without a valid token.
func (s *server) identify(r *http.Request) Session {
	given, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	is := func(token string) bool {
		return token != "" && subtle.ConstantTimeCompare([]byte(given), []byte(token)) == 1
	}
	switch tokens := s.Tokens(); {
	case is(tokens.Engineer):
		return Session{Role: Engineer}
	case is(tokens.Viewer):
		return Session{Role: Viewer}
	case is(tokens.Operator):
		return Session{Role: Operator}
	case s.People != nil && given != "":
		if p, ok := s.People(given); ok {
			return Session{p.Role, p.Name}
		}
	}
	return Session{}
}

type sessionKey struct{}

// sessionOf returns the session that authorize has found.
func sessionOf(r *http.Request) Session {
	session, _ := r.Context().Value(sessionKey{}).(Session)
	return session
}

func (s *server) session(_ http.ResponseWriter, r *http.Request) (any, error) {
	return sessionOf(r), nil
}

// authorize goes by the method, so that no route can be left out by mistake.
func (s *server) authorize(routes *http.ServeMux) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, pattern := routes.Handler(r)
		switch session := s.identify(r); {
		case session.Role == "":
			w.Header().Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized, "the token is missing or wrong; takt token prints it")
		case session.Role == Engineer, r.Method == http.MethodGet,
			session.Role == Operator && slices.Contains(forOperators, strings.Replace(pattern, Prefix, "", 1)):
			routes.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), sessionKey{}, session)))
		case session.Role == Operator:
			refuse(w, http.StatusForbidden, "this needs an engineer's token; an operator can change only what the panel offers")
		default:
			refuse(w, http.StatusForbidden, "this needs the engineer's token, and yours is the viewer's")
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

// limited lets so many requests of a kind run at a time, and ends them when their token ends.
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
			for ticks := time.Tick(time.Second); ctx.Err() == nil && s.identify(r).Role != ""; {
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

// who names the user for the log.
func who(r *http.Request) string {
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	session := sessionOf(r)
	if session.Name != "" {
		return fmt.Sprintf("%s (%s) at %s", session.Name, session.Role, host)
	}
	return session.Role + " at " + host
}
