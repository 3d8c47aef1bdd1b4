package desk_test

import (
	"testing"

	"takt/runtime/desk"
)

func TestWhatOtherProgramsSeeOfAFault(t *testing.T) {
	report, err := desk.Test(t.Context(), "testdata/faults", desk.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range report.Tests {
		if result.Failure != nil {
			t.Errorf("%s: %+v", result.Name, *result.Failure)
		}
	}
}
