package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"takt/internal/production"
	"takt/internal/sheet"
	"takt/runtime/controller"
)

// Limits on one request for production data.
const (
	maxRows   = 10_000
	maxPoints = 5000
	maxCurves = 16
)

func (s *server) logs(_ http.ResponseWriter, r *http.Request) (any, error) {
	return s.Data().Logs(r.Context())
}

func (s *server) flush(w http.ResponseWriter, r *http.Request) (any, error) {
	return s.mode(func(string) error { return s.FlushData() })(w, r)
}

func (s *server) logRows(w http.ResponseWriter, r *http.Request) (_ any, err error) {
	query, zone := r.URL.Query(), s.Build().Location()
	selection := production.Selection{Log: r.PathValue("name")}
	if selection.Range, err = production.ParseRange(query.Get("from"), query.Get("to"), time.Now().In(zone)); err != nil {
		return nil, badRequest(err)
	}
	before, err := count("before", cmp.Or(query.Get("before"), "0"))
	if selection.Before = int64(before); err != nil {
		return nil, err
	}
	switch format := query.Get("format"); format {
	case "csv":
		return nil, s.logAsCSV(w, r, selection)
	case "", "json":
	default:
		return nil, badRequest(fmt.Errorf("format is json or csv, not %.40q", format))
	}
	if selection.Last, err = countUpTo(query, "limit", "100", maxRows); err != nil {
		return nil, err
	}
	page, err := s.Data().Page(r.Context(), selection)
	for i, row := range page.Rows {
		page.Rows[i].Time = row.Time.In(zone)
	}
	return page, notFound(err)
}

func (s *server) logAsCSV(w http.ResponseWriter, r *http.Request, selection production.Selection) (err error) {
	separator := cmp.Or(r.URL.Query().Get("separator"), "comma")
	if separator != "comma" && separator != "semicolon" {
		return badRequest(fmt.Errorf("separator is comma or semicolon, not %.40q", separator))
	}
	if selection.Last, err = count("limit", cmp.Or(r.URL.Query().Get("limit"), "0")); err != nil {
		return err
	}
	data := s.Data()
	log, err := data.Log(r.Context(), selection.Log)
	if err != nil {
		return notFound(err)
	}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="%s.csv"`, log.Name))
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if data.WriteLog(r.Context(), sheet.NewReport(patient{w}, separator == "semicolon"), log, selection, s.Build().Location()) != nil {
		_ = http.NewResponseController(w).SetWriteDeadline(time.Unix(1, 0)) // which cuts the client off, so that it does not take a part for the whole
	}
	return nil
}

// A patient writer lets a download last for as long as the client keeps reading.
type patient struct{ http.ResponseWriter }

func (p patient) Write(data []byte) (int, error) {
	_ = http.NewResponseController(p.ResponseWriter).SetWriteDeadline(time.Now().Add(writeTime)) // a test's recorder has none
	return p.ResponseWriter.Write(data)
}

func (s *server) archive(_ http.ResponseWriter, r *http.Request) (any, error) {
	query, now := r.URL.Query(), time.Now().In(s.Build().Location())
	within, err := production.ParseRange(query.Get("from"), cmp.Or(query.Get("to"), "now"), now)
	if err != nil {
		return nil, badRequest(err)
	} else if query.Get("from") == "" {
		within.From = within.To - time.Hour.Milliseconds()
	}
	points, err := countUpTo(query, "points", "1000", maxPoints)
	if err != nil {
		return nil, err
	}
	build := s.Build()
	grid := production.NewGrid(within, points, build.Archive.Every.Milliseconds())
	trend := grid.Trend()
	err = s.Data().Archive(r.Context(), func(v *production.View) error {
		chosen, err := v.Choose(query["tag"], controller.ArchiveNames(build.Layout, build.Archive.Tags))
		former := slices.DeleteFunc(slices.Clone(chosen), func(c production.Choice) bool { return !c.Former })
		chosen = slices.DeleteFunc(chosen, func(c production.Choice) bool { return c.Former })
		if err == nil && (len(chosen) == 0 || len(chosen) > maxCurves) {
			err = badRequest(fmt.Errorf("a trend takes 1 to %d tags, not %d", maxCurves, len(chosen)))
		}
		chosen = append(chosen, former...) // last, for a client that takes the first curve of a name
		for i := 0; i < len(chosen) && err == nil; i++ {
			var curve production.Curve
			curve, err = v.Curve(chosen[i].Series, grid)
			curve.Name = chosen[i].As
			trend.Curves = append(trend.Curves, curve)
		}
		return err
	})
	return trend, notFound(err)
}

func countUpTo(query url.Values, name, fallback string, most int) (int, error) {
	n, err := count(name, cmp.Or(query.Get(name), fallback))
	if err == nil && (n < 1 || n > most) {
		err = badRequest(fmt.Errorf("%s takes 1 to %d, not %d", name, most, n))
	}
	return n, err
}

func notFound(err error) error {
	if errors.As(err, new(production.UnknownError)) {
		return statusError{http.StatusNotFound, err}
	}
	return err
}
