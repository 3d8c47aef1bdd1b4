package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"takt/runtime/controller"
	"takt/runtime/internal/panel"
	"takt/scan"
)

// This file is all that an operator may do beyond a viewer, which is what the panel offers.

// forOperators are the routes whose handlers ask the panel. Any other that changes something is closed to an operator.
var forOperators = []string{
	"POST /start", "POST /stop", "POST /reset", "POST /acknowledge",
	"PUT /values/{tag}", "PUT /groups/{group}", "POST /commands/{tag}",
	"POST /holds/{tag}", "PUT /holds/{tag}/{press}", "DELETE /holds/{tag}/{press}",
}

func isOperator(r *http.Request) bool { return sessionOf(r).Role == Operator }

func forbidden(err error) error {
	if err == nil {
		return nil
	}
	return statusError{http.StatusForbidden, err}
}

// permit refuses an operator what the panel does not offer.
func permit(r *http.Request, offered bool, what string) error {
	if isOperator(r) && !offered {
		return forbidden(fmt.Errorf("the panel does not offer %s, so it needs an engineer's token", what))
	}
	return nil
}

// control is for the routes of start, stop and reset.
func (s *server) control(name string, h handler) handler {
	return func(w http.ResponseWriter, r *http.Request) (any, error) {
		if err := permit(r, slices.Contains(s.Build().Panel().Controls, name), name); err != nil {
			return nil, err
		}
		return h(w, r)
	}
}

// offeredTag is for an operator. The tag and the panel are of one version.
func (s *server) offeredTag(name string) (*scan.Tag, *panel.Panel, error) {
	build := s.Build()
	id, isTag := build.Layout.Lookup(name)
	if !isTag {
		return nil, nil, forbidden(fmt.Errorf("the panel does not offer %.200s, so an operator cannot change it", name))
	}
	tag := build.Layout.Tag(id).Called(name)
	return tag, build.Panel(), forbidden(build.Panel().CheckOffered(tag))
}

// permitChange returns the name to write to. For an operator that is the tag's own, so that
// no reload can point a signal at another tag between this check and the write.
func (s *server) permitChange(r *http.Request, name string, v scan.Value) (string, error) {
	if !isOperator(r) {
		return name, nil
	}
	tag, p, err := s.offeredTag(name)
	if err != nil {
		return "", err
	}
	return tag.Name, cmp.Or(tag.CheckValue(v), forbidden(p.CheckWrite(tag, v)))
}

// permitted reads a write or a command like written, and then is permitChange.
func (s *server) permitted(w http.ResponseWriter, r *http.Request, check func(*scan.Tag) error) (name string, v scan.Value, err error) {
	if name = r.PathValue("tag"); isOperator(r) {
		_, _, err = s.offeredTag(name) // that matters more than what is wrong with the body
	}
	if err == nil {
		v, err = s.written(w, r, check)
	}
	if err == nil {
		name, err = s.permitChange(r, name, v)
	}
	return name, v, err
}

func forbidUnoffered(r *http.Request, err error) error {
	if isOperator(r) && errors.Is(err, controller.ErrNoHold) {
		return forbidden(err)
	}
	return err
}
