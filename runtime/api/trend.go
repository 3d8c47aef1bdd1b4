package api

import (
	"math"
	"net/http"
	"time"

	"takt/runtime/controller"
	"takt/scan"
)

// Samples are one line of a trend. A row is a cycle's time, and then its values.
type Samples struct {
	Names   []string       `json:"names,omitempty"`
	Rows    [][]scan.Value `json:"rows"`
	Skipped int            `json:"skipped,omitempty"`
}

func (s *server) trend(w http.ResponseWriter, r *http.Request) (any, error) {
	names, err := s.Expand(r.URL.Query()["tag"])
	if err != nil {
		return nil, err
	}
	if _, err := s.Values(r.Context(), names); err != nil { // a variable's field may not exist
		return nil, err
	}
	trend, stop, err := s.Trend(names)
	if err != nil {
		return nil, badRequest(err)
	}
	defer stop()
	line, ticks := Samples{Names: names, Rows: [][]scan.Value{}}, time.Tick(50*time.Millisecond)
	for err := beginStream(w); err == nil && send(w, line) == nil; err = r.Context().Err() {
		<-ticks
		line = Samples{Rows: line.Rows[:0]}
		for range len(trend.Rows) {
			line.add(<-trend.Rows, len(names), s.Build().Cycle)
		}
	}
	return nil, nil
}

func (s *Samples) add(row controller.Row, series int, cycle time.Duration) {
	cells := make([]scan.Value, 1+series)
	if row.Skipped > 0 {
		gap := make([]scan.Value, len(cells))
		gap[0] = scan.Number(float64(row.Time-cycle) / 1e9)
		s.Rows, s.Skipped = append(s.Rows, gap), s.Skipped+row.Skipped
	}
	cells[0] = scan.Number(float64(row.Time) / 1e9)
	for i, v := range row.Values[:series] {
		if !math.IsNaN(v) {
			cells[1+i] = scan.Number(v)
		}
	}
	s.Rows = append(s.Rows, cells)
}
