package api

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"takt/runtime/datadir"
)

// A Client talks to a running controller.
type Client datadir.Address

// Link returns the address of the page that logs in with a token. A browser keeps the part after # to itself.
func Link(url, token string) string { return url + "/#token=" + token }

// PanelLink is Link for the operator's panel.
func PanelLink(url, token string) string { return url + "/panel#token=" + token }

// ErrUnreachable means that nothing answered.
var ErrUnreachable = errors.New("no controller answers")

// A controller is reached directly, whatever proxy the environment names: the token is in the request.
var direct = &http.Client{Transport: &http.Transport{ResponseHeaderTimeout: time.Minute}}

func (c Client) http() *http.Client {
	if c.Certificate == nil {
		return direct
	}
	pinned := &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(s tls.ConnectionState) error {
		if !bytes.Equal(s.PeerCertificates[0].Raw, c.Certificate) {
			return errors.New("its certificate is not this controller's")
		}
		return nil
	}}
	return &http.Client{Transport: &http.Transport{ResponseHeaderTimeout: time.Minute, TLSClientConfig: pinned, DisableKeepAlives: true}}
}

func (c Client) open(ctx context.Context, method, path string, body any) (io.ReadCloser, error) {
	var data bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&data).Encode(body); err != nil {
			return nil, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(c.URL, "/")+Prefix+path, &data)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.Token)
	response, err := c.http().Do(request)
	if err != nil {
		return nil, fmt.Errorf("%w at %s: %w", ErrUnreachable, c.URL, errors.Unwrap(err))
	}
	if response.StatusCode == http.StatusOK {
		return response.Body, nil
	}
	defer response.Body.Close()
	refusal := Error{Status: response.StatusCode}
	if json.NewDecoder(response.Body).Decode(&refusal) != nil || refusal.Message == "" {
		refusal.Message = fmt.Sprintf("%s answered %q; is that a Takt controller?", c.URL, response.Status)
	}
	return nil, refusal
}

// Do sends a request to a path below Prefix, and decodes the answer. A refusal is an Error.
func (c Client) Do(ctx context.Context, method, path string, body, result any) error {
	answer, err := c.open(ctx, method, path, body)
	if err != nil {
		return err
	}
	defer answer.Close()
	return json.NewDecoder(answer).Decode(result)
}

// Follow calls each with the lines of a stream, until it returns false or the context ends.
func Follow[T any](ctx context.Context, c Client, path string, each func(T) bool) error {
	stream, err := c.open(ctx, http.MethodGet, path, nil)
	if err != nil {
		return err
	}
	defer stream.Close()
	for lines := json.NewDecoder(stream); ; {
		var line T
		if err := lines.Decode(&line); err != nil && ctx.Err() == nil {
			return errors.New("the connection to the controller was lost")
		} else if err != nil || !each(line) {
			return nil
		}
	}
}
