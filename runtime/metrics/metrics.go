// Package metrics shows a controller to Prometheus. A scrape reads what the status reads,
// and gives the scan no work.
package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"takt/internal/release"
	"takt/io/driver"
	"takt/runtime/controller"
	"takt/scan"
)

// Handler serves the controller's metrics, and those of the process.
func Handler(c *controller.Controller) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{c}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	// A compressor would make more garbage than all the rest of a scrape.
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true})
}

type collector struct{ *controller.Controller }

// Describe announces nothing, which lets Collect describe each metric where it reads it.
func (collector) Describe(chan<- *prometheus.Desc) {}

// Collect implements prometheus.Collector.
func (c collector) Collect(metrics chan<- prometheus.Metric) {
	out, status := scrape(metrics), c.Glance()
	c.identity(out, status)
	c.timing(out, status)
	c.condition(out, status)
	programs(out, status)
	field(out, status)
}

func (c collector) identity(out scrape, s controller.Status) {
	r := release.Current()
	out.gauge("build_info", "The release of Takt, in the labels", 1, labels{"version": r.Version, "commit": r.Commit, "goversion": r.Go})
	out.gauge("project_version", "The version that runs, as takt history numbers it", float64(c.History().Running()), nil)
	out.gauge("simulated", "1 if the devices are simulated", oneIf(s.Simulated), nil)
}

func (c collector) timing(out scrape, s controller.Status) {
	lateness, scanTime := c.Timing()
	out.gauge("cycle_period_seconds", "The project's cycle", c.Build().Cycle.Seconds(), nil)
	out.counter("cycles_total", "Cycles that have run", float64(s.Cycles), nil)
	out.counter("cycles_missed_total", "Cycles that were skipped after an overrun", float64(s.Missed), nil)
	out.histogram("cycle_lateness_seconds", "How late the cycles began", lateness)
	out.gauge("cycle_lateness_max_seconds", "The most that a cycle began late", lateness.Max().Seconds(), nil)
	out.histogram("scan_duration_seconds", "How long the cycles' work took", scanTime)
	out.gauge("scan_duration_max_seconds", "The longest that a cycle's work took", scanTime.Max().Seconds(), nil)
}

func (c collector) condition(out scrape, s controller.Status) {
	out.oneOf("mode", "1 for the controller's mode", "mode", s.Mode, []string{"run", "stop"}, nil)
	out.oneOf("health", "1 for the state that the health route gives", "state", c.Health().State, []string{controller.Healthy, controller.Degraded, controller.Failed}, nil)
	out.gauge("forces", "Tags that are forced", float64(len(s.Forces)), nil)
	out.gauge("alarms_active", "Alarms that are active", float64(len(s.Alarms)), nil)
	unseen := float64(len(s.PastAlarms))
	for _, alarm := range s.Alarms {
		unseen += oneIf(!alarm.Acknowledged)
	}
	out.gauge("alarms_unacknowledged", "Alarms that nobody has acknowledged, active or past", unseen, nil)
}

func programs(out scrape, s controller.Status) {
	states := []string{scan.Waiting.String(), scan.Running.String(), scan.Failed.String(), scan.Stopped.String()}
	for name, p := range s.Programs {
		program := labels{"program": name}
		out.oneOf("program_state", "1 for the state that a program is in", "state", p.State, states, program)
		out.gauge("program_scan_median_seconds", "How long a program's typical scan took", p.ScanTime.P50/1e6, program)
		out.gauge("program_scan_max_seconds", "The longest that a program's scan took", p.ScanTime.Max/1e6, program)
		out.gauge("program_budget_max_ratio", "The largest share of the instruction limit that a program's scan took", p.Budget.MaxPercent/100, program)
	}
}

func field(out scrape, s controller.Status) {
	for name, bus := range s.Buses {
		traffic(out, "bus", bus.Counters, labels{"bus": name})
	}
	for name, d := range s.Devices {
		device := labels{"device": name, "bus": d.Bus, "model": d.Model}
		out.gauge("device_online", "1 if the device answers", oneIf(d.Online), device)
		traffic(out, "device", d.Counters, device)
	}
}

// traffic takes its names and its help from the tags that show the same counters to programs.
func traffic(out scrape, owner string, counters map[string]float64, of labels) {
	for _, t := range driver.CounterTags("") {
		if name := t.Name[len("."):]; t.Unit == "%" {
			out.gauge(owner+"_"+name+"_ratio", t.Help, counters[name]/100, of)
		} else {
			out.counter(owner+"_"+name+"_total", t.Help, counters[name], of)
		}
	}
}
