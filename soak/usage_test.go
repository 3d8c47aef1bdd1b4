//go:build soak

package soak

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"takt/internal/proctest"
	"takt/runtime/api"
)

// A usage is what one process holds at one time.
type usage struct {
	pid     int
	amounts map[string]float64
}

// The event log fills up to its 10,000 entries during the run.
var allowedGrowth = map[string]float64{
	"descriptors": 2, "threads": 2, "resident bytes": 6e6, "go_goroutines": 2, "go_memstats_next_gc_bytes": 4e6,
}

func usageOf(pid int) usage {
	return usage{pid, map[string]float64{
		"descriptors":    float64(len(proctest.Descriptors(pid))),
		"threads":        float64(len(proctest.Threads(pid))),
		"resident bytes": 1e6 * proctest.Megabytes(pid, "Rss"),
	}}
}

func (c *running) coreUsage() usage {
	u := usageOf(c.core())
	c.note(fmt.Sprint("core ", u))
	return u
}

// shellUsage has more, since the shell has metrics of its own.
func (c *running) shellUsage() usage {
	u, text := usageOf(c.process.Process.Pid), c.metrics()
	for _, name := range []string{"go_goroutines", "go_memstats_next_gc_bytes"} {
		m := regexp.MustCompile("(?m)^" + name + " (.*)$").FindSubmatch(text)
		if m == nil {
			c.t.Fatalf("there is no metric %s", name)
		}
		u.amounts[name], _ = strconv.ParseFloat(string(m[1]), 64)
	}
	c.note(fmt.Sprint("shell ", u))
	return u
}

func (c *running) metrics() []byte {
	client := c.client.Load()
	request, _ := http.NewRequest(http.MethodGet, client.URL+api.Prefix+"/metrics", nil)
	request.Header.Set("Authorization", "Bearer "+client.Token)
	response, err := http.DefaultClient.Do(request)
	must(c.t, err)
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return text
}

// checkFlat compares the second quarter of the last process's life with its last quarter, each by its median.
func checkFlat(t *testing.T, process string, all []usage) {
	life := slices.DeleteFunc(slices.Clone(all), func(u usage) bool { return u.pid != all[len(all)-1].pid })
	quarter := len(life) / 4
	if quarter == 0 || len(life) < len(all)/4 {
		t.Errorf("the last %s lived for only %d of %d rounds", process, len(life), len(all))
		return
	}
	for _, name := range slices.Sorted(maps.Keys(life[0].amounts)) {
		early, late := median(life[quarter:2*quarter], name), median(life[3*quarter:], name)
		report := t.Log
		if late > early+allowedGrowth[name] {
			report = t.Error
		}
		report(fmt.Sprintf("%s, %s: %.0f in the second quarter of %d rounds, %.0f in the last", process, name, early, len(life), late))
	}
}

func median(part []usage, name string) float64 {
	var values []float64
	for _, u := range part {
		values = append(values, u.amounts[name])
	}
	slices.Sort(values)
	return values[len(values)/2]
}
