package examples

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"takt/programs"
	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
)

// Each example prints a line when its machine has done some work.
func TestEveryExampleDoesItsWorkInSimulation(t *testing.T) {
	for _, file := range projects() {
		t.Run(filepath.Dir(file), func(t *testing.T) {
			t.Parallel()
			r := controllertest.Start(t, nil, controller.Options{Dir: filepath.Dir(file), Sim: true})
			r.Until("a program prints", func() bool {
				return slices.ContainsFunc(r.Build().Programs, func(p programs.Spec) bool { return strings.Contains("\n"+r.Log(), "\n"+p.Name+": ") })
			})
			if log := r.Log(); strings.Contains(log, "fault") || strings.Contains(log, "alarm") {
				t.Error(log)
			}
		})
	}
}

func TestNoExampleHasAWarning(t *testing.T) {
	for _, file := range projects() {
		build, err := controller.Check(os.DirFS(filepath.Dir(file)))
		if err == nil {
			err = build.Warnings.Err()
		}
		if err != nil {
			t.Errorf("%s: %v", file, err)
		}
	}
}

func projects() []string {
	files, _ := filepath.Glob("*/takt.yaml")
	return append(files, "../runtime/scaffold/template/takt.yaml")
}
