package api

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"time"

	"takt/runtime/controller"
)

// deadlineHeader has the time, by the controller's clock, after which a change must not be made any more.
const deadlineHeader = "Takt-Deadline"

// timely refuses a request that has arrived after its deadline.
func timely(h handler) handler {
	return func(w http.ResponseWriter, r *http.Request) (any, error) {
		given := r.Header.Get(deadlineHeader)
		if given == "" {
			return h(w, r)
		}
		deadline, err := time.Parse(time.RFC3339, given)
		if err != nil {
			return nil, badRequest(fmt.Errorf("%s takes a time such as 2026-03-02T08:15:00.250Z, not %.40q", deadlineHeader, given))
		}
		body, err := io.ReadAll(io.LimitReader(r.Body, maxEdits+1)) // it may come long after the header
		if time.Now().After(deadline) {
			return nil, controller.ErrLate
		} else if err != nil {
			return nil, badRequest(err)
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		return h(w, r)
	}
}

// inTime passes the deadline on to the scan, for which a request may have to wait too.
func (s *server) inTime(r *http.Request) controller.Timely {
	deadline, _ := time.Parse(time.RFC3339, r.Header.Get(deadlineHeader)) // timely has checked it
	return s.Before(deadline)
}
