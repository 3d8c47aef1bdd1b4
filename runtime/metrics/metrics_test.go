package metrics

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"
	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/scan"
)

var files = controllertest.Files{
	"takt.yaml": "programs: [main.lua]\nbuses: {line: {serial: port, baud: 38400}}\ndevices: {meter: {model: paxdp, bus: line, address: 1}}",
	"main.lua":  "local hot = alarm('too hot')\nfunction scan() hot(meter.online) end",
}

func get(r *controllertest.Rig) string {
	response := httptest.NewRecorder()
	Handler(r.Controller).ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
	return response.Body.String()
}

func TestAScrapeShowsTheController(t *testing.T) {
	r := controllertest.Start(t, files, controller.Options{Sim: true})
	r.AwaitLog("alarm: too hot")
	r.Must(r.Force("meter.a.value", scan.Number(1), "test"))
	text := get(r)
	for _, line := range []string{
		`takt_mode{mode="run"} 1`, `takt_mode{mode="stop"} 0`, `takt_health{state="degraded"} 1`,
		`takt_program_state{program="main",state="running"} 1`, `takt_program_state{program="main",state="faulted"} 0`,
		"# TYPE takt_program_scan_max_seconds gauge", "# TYPE takt_program_budget_max_ratio gauge",
		`takt_device_online{bus="line",device="meter",model="paxdp"} 1`, `takt_bus_checksum_errors_total{bus="line"} 0`,
		"takt_cycle_period_seconds 0.01", "takt_forces 1", "takt_alarms_active 1", "takt_alarms_unacknowledged 1", "takt_simulated 1",
		"# TYPE takt_build_info gauge", "# TYPE go_goroutines gauge", "# TYPE process_cpu_seconds_total counter",
	} {
		if !strings.Contains(text, "\n"+line+"\n") {
			t.Errorf("there is no %s", line)
		}
	}
	if problems, err := promlint.New(strings.NewReader(text)).Lint(); err != nil || len(problems) > 0 {
		t.Error(problems, err)
	}
}

func TestTheHistogramsCountEveryCycle(t *testing.T) {
	r := controllertest.Start(t, files, controller.Options{Sim: true})
	r.Until("the bus is counted", func() bool { return r.Status().Buses["line"].Counters["requests"] > 0 })
	r.Must(r.Halt())
	parser := expfmt.NewTextParser(model.LegacyValidation)
	families, err := parser.TextToMetricFamilies(strings.NewReader(get(r)))
	r.Must(err)
	counter := func(name string) float64 { return families[name].GetMetric()[0].GetCounter().GetValue() }
	if s := r.Status(); counter("takt_cycles_total") != float64(s.Cycles) || counter("takt_bus_requests_total") != s.Buses["line"].Counters["requests"] {
		t.Errorf("the counters differ from %+v", s)
	}
	for _, name := range []string{"takt_cycle_lateness", "takt_scan_duration"} {
		h, longest := families[name+"_seconds"].GetMetric()[0].GetHistogram(), families[name+"_max_seconds"].GetMetric()[0].GetGauge().GetValue()
		if h.GetSampleCount() != r.Cycles() || longest <= 0 || h.GetSampleSum() < longest || h.GetSampleSum() > longest*float64(r.Cycles()) {
			t.Errorf("%s, of %d cycles and at most %v: %v", name, r.Cycles(), longest, h)
		}
		for _, b := range h.GetBucket() {
			if b.GetUpperBound() >= longest && b.GetCumulativeCount() != r.Cycles() {
				t.Errorf("%s lacks cycles in %v", name, b)
			}
		}
	}
}
