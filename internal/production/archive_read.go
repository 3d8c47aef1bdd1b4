package production

import (
	"context"
	"database/sql"
	"path/filepath"
	"slices"
	"sync"
)

// A View is the archive at one moment.
type View struct {
	series  []Series
	ids     map[seriesKey]int64
	spans   []span
	samples *sql.Stmt // nil if there is no file yet
	before  *sql.Stmt
	waiting []Frame
}

const sampleColumns = `SELECT b.from_ms + s.after_ms, s.value, s.least, s.greatest, s.quality, s.worst
	FROM takt_batches b CROSS JOIN takt_samples s ON s.batch = b.id AND s.tag = ?1 WHERE b.span = ?2 AND b.tier = ?3 `

// Archive calls look with a view, which is valid until it returns.
func (r Reader) Archive(ctx context.Context, look func(*View) error) error {
	v, began := &View{ids: map[seriesKey]int64{}}, func() {}
	if r.live != nil { // no frame may move to the disk between the two looks
		r.live.writing.Lock()
		v.waiting, began = r.live.unstored(), sync.OnceFunc(r.live.writing.Unlock)
		defer began()
	}
	finish := sync.OnceValue(func() error {
		v.addWaitingSeries()
		return look(v)
	})
	err := archiveKind.read(ctx, filepath.Join(r.Dir, ArchiveFile), began, func(tx *sql.Tx) error {
		if err := v.load(tx); err != nil {
			return err
		}
		return finish()
	})
	if began(); err != nil {
		return err
	}
	return finish()
}

func (v *View) load(tx *sql.Tx) error {
	var id int64
	var series Series
	rows, err := tx.Query(`SELECT id, name, tag, type, unit, former FROM takt_tags ORDER BY id`)
	if err := each(rows, err, []any{&id, &series.Name, &series.Tag, &series.Type, &series.Unit, &series.Former}, func() error {
		v.series, v.ids[series.key()] = append(v.series, series), id
		return nil
	}); err != nil {
		return err
	}
	var s span
	rows, err = tx.Query(`SELECT id, from_ms, to_ms, summed1, summed2 FROM takt_spans ORDER BY id`)
	if err := each(rows, err, []any{&s.id, &s.from, &s.to, &s.summed[1], &s.summed[2]}, func() error {
		v.spans = append(v.spans, s)
		return nil
	}); err != nil {
		return err
	}
	if v.samples, err = tx.Prepare(sampleColumns + `AND b.to_ms >= ?4 AND b.from_ms < ?5 ORDER BY b.id, s.after_ms`); err != nil {
		return err
	}
	v.before, err = tx.Prepare(sampleColumns + `AND b.from_ms < ?4 AND b.from_ms + s.after_ms < ?4 ORDER BY b.id DESC, s.after_ms DESC LIMIT 1`)
	return err
}

func (v *View) addWaitingSeries() {
	places, latest := map[seriesKey]int{}, map[string]seriesKey{}
	for i, s := range v.series {
		places[s.key()] = i
	}
	for i, f := range v.waiting {
		if i > 0 && sameSeries(f.Series, v.waiting[i-1].Series) {
			continue
		}
		for _, s := range f.Series {
			latest[s.Name] = s.key()
			if place, known := places[s.key()]; known {
				v.series[place] = s
			} else {
				places[s.key()], v.series = len(v.series), append(v.series, s)
			}
		}
	}
	for i, s := range v.series {
		if key, waits := latest[s.Name]; waits {
			v.series[i].Former = key != s.key()
		}
	}
}

// Series returns all that was ever archived.
func (v *View) Series() []Series { return v.series }

// A follower is told one series in the order in which it was written.
type follower interface {
	// resume comes after a gap, and first of all. The tag has the state of the next sample from that time on.
	resume(time int64)
	// sample may be from before the range, for the state at its beginning.
	sample(time int64, s Sample)
	// reach says that the state has lasted until then.
	reach(time int64)
}

// follow reads a series from one tier, and from the finer ones where that has no rows yet.
func (v *View) follow(series Series, r Range, tier int, f follower) error {
	id, stored := v.ids[series.key()]
	reached, isOn := int64(0), false
	for i, s := range v.spans {
		leadsOn := i == len(v.spans)-1 && len(v.waiting) > 0
		if !stored || s.from >= r.To || s.to < r.From && !leadsOn {
			isOn = false
			continue
		}
		found := false
		err := v.readSpan(id, s, r, tier, func(time int64, sample Sample) {
			if !found && (!isOn || reached != s.from) {
				f.resume(s.from)
			}
			found, sample.Value = true, typed(sample.Value, series.Type)
			f.sample(time, sample)
		})
		if err != nil {
			return err
		}
		if reached, isOn = s.to, found; found {
			f.reach(s.to)
		}
	}
	v.followWaiting(series, isOn, f)
	return nil
}

func (v *View) readSpan(tag int64, s span, r Range, tier int, visit func(int64, Sample)) error {
	var time, quality int64
	var value any
	var least, greatest sql.NullFloat64
	var worst sql.NullInt64
	read := func(within Range, statement *sql.Stmt, args ...any) error {
		rows, err := statement.Query(args...)
		return each(rows, err, []any{&time, &value, &least, &greatest, &quality, &worst}, func() error {
			sample := steady(value, Quality(quality))
			if least.Valid {
				sample.Least = least.Float64
			}
			if greatest.Valid {
				sample.Greatest = greatest.Float64
			}
			if worst.Valid {
				sample.Worst = Quality(worst.Int64)
			}
			if time >= within.From && time < within.To {
				visit(time, sample)
			}
			return nil
		})
	}
	from := max(r.From, s.from)
	if from > s.from {
		if err := read(Always, v.before, tag, s.id, 0, from); err != nil {
			return err
		}
	}
	for s.summed[0] = s.to + 1; tier >= 0; tier-- {
		to := min(r.To, s.summed[tier])
		if to < s.summed[tier] && tier > 0 { // a period that the range cuts is read from a finer tier
			to = to / tiers[tier] * tiers[tier]
		}
		if from < to {
			if err := read(Range{from, to}, v.samples, tag, s.id, tier, from, to); err != nil {
				return err
			}
			from = to
		}
	}
	return nil
}

func (v *View) followWaiting(series Series, isOn bool, f follower) {
	index := -1
	for i, frame := range v.waiting {
		if i == 0 || !sameSeries(frame.Series, v.waiting[i-1].Series) {
			index = slices.IndexFunc(frame.Series, func(s Series) bool { return s.key() == series.key() })
		}
		if isOn = isOn && !frame.Resumes; isOn {
			f.reach(frame.Time)
		}
		at := slices.IndexFunc(frame.Changes, func(c Change) bool { return c.Index == index })
		if at >= 0 {
			if !isOn {
				f.resume(frame.Time)
			}
			f.sample(frame.Time, frame.Changes[at].Sample)
			f.reach(frame.Time)
		}
		isOn = index >= 0 && (isOn || at >= 0)
	}
}
