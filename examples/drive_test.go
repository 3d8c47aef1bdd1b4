package examples

import (
	"regexp"
	"slices"
	"testing"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
)

// The plant prints each set-point as the simulated drive takes it from the bus.
func TestTheDriveGetsEachTargetOverTheBus(t *testing.T) {
	t.Parallel()
	r := controllertest.Start(t, nil, controller.Options{Dir: "drive", Sim: true})
	r.AwaitLog("part 1 is done")
	got := regexp.MustCompile(`goes to \S+`).FindAllString(r.Log(), 3)
	if !slices.Equal(got, []string{"goes to 120", "goes to 310", "goes to 0"}) {
		t.Error(r.Log())
	}
	r.Must(r.Halt())
}
