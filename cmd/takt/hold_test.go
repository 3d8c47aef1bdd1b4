package main

import (
	"context"
	"net/http"

	"github.com/rogpeppe/go-internal/testscript"

	"takt/runtime/api"
)

func clientOf(ts *testscript.TestScript) api.Client {
	return api.Client{URL: ts.Getenv("AT"), Token: ts.Getenv("TAKT_TOKEN")}
}

// hold TAG presses a hold button of the controller at $AT, and renews once. The press's route goes into $PRESS.
func hold(ts *testscript.TestScript, _ bool, args []string) {
	var err error
	for range 20 { // on a busy machine, the renewal may be late
		var press api.Press
		ts.Check(clientOf(ts).Do(context.Background(), http.MethodPost, "/holds/"+args[0], nil, &press))
		ts.Setenv("PRESS", "/holds/"+args[0]+"/"+press.ID)
		if err = renewal(ts); err == nil {
			return
		}
	}
	ts.Check(err)
}

func renewal(ts *testscript.TestScript) error {
	return clientOf(ts).Do(context.Background(), http.MethodPut, ts.Getenv("PRESS"), nil, new(struct{}))
}

// renew renews the last press.
func renew(ts *testscript.TestScript, mustFail bool, _ []string) {
	if err := renewal(ts); (err != nil) != mustFail {
		ts.Fatalf("the renewal's error is %v", err)
	}
}
