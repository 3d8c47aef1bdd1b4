package desk_test

import (
	"testing"

	"takt/runtime/desk"
)

func TestWhatOtherProgramsSeeOfAFault(t *testing.T) { pass(t, "testdata/faults") }

func TestLocalTimeAndDaily(t *testing.T) { pass(t, "testdata/time") }

func TestSeveritiesIDsAndCountsOfAlarms(t *testing.T) { pass(t, "testdata/alarms") }

func pass(t *testing.T, dir string) {
	report, err := desk.Test(t.Context(), dir, desk.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range report.Tests {
		if result.Failure != nil {
			t.Errorf("%s: %+v", result.Name, *result.Failure)
		}
	}
}
