package production

import (
	"cmp"
	"database/sql"
	"slices"
	"time"
)

type span struct {
	id, from, to int64
	summed       [len(tiers)]int64
}

// A timed sample has the time of its last change.
type timed struct {
	Sample
	time  int64
	isSet bool
}

// state is what writing needs to know of the frames before.
type state struct {
	series []Series
	held   []Sample
	span   span    // the open one, unless its id is 0
	ids    []int64 // in takt_tags
	count  int64   // of the span's samples
	sums   [len(tiers)][]timed
}

func (s state) clone() state {
	s.held = slices.Clone(s.held)
	for tier := range s.sums {
		s.sums[tier] = slices.Clone(s.sums[tier])
	}
	return s
}

// A writer is the state during one transaction.
type writer struct {
	*state
	script
	limits  Limits
	batches [len(tiers)][]row
	batch   int64 // the last id
	insert  *sql.Stmt
}

type row struct {
	tag int64
	timed
}

func (s *state) store(tx *sql.Tx, frames []Frame, limits Limits) error {
	w := &writer{state: s, script: script{tx: tx}, limits: limits}
	var stillThere bool
	w.err = tx.QueryRow(`SELECT coalesce((SELECT max(batch) FROM takt_samples), 0), EXISTS (SELECT 1 FROM takt_spans WHERE id = ? AND to_ms = ?)`,
		s.span.id, s.span.to).Scan(&w.batch, &stillThere)
	if !stillThere { // the file is a new one
		s.span = span{}
	}
	if w.err == nil {
		w.insert, w.err = tx.Prepare(`INSERT OR REPLACE INTO takt_samples VALUES (?, ?, ?, ?, ?, ?, ?, ?)`)
	}
	for _, f := range frames {
		w.take(f)
	}
	w.writeSpan()
	return w.err
}

func (w *writer) take(f Frame) {
	goesOn := w.span.id != 0 && !f.Resumes && f.Time >= w.span.to
	if w.span.id != 0 && (!goesOn || !sameSeries(f.Series, w.series) || w.isComplete(f.Time)) {
		w.endSpan(goesOn, f.Time)
	}
	if !sameSeries(f.Series, w.series) {
		w.series, w.held = f.Series, make([]Sample, len(f.Series))
	}
	if len(f.Series) == 0 {
		return
	}
	changes := f.Changes
	if w.span.id == 0 {
		w.beginSpan(f.Time)
		changes = w.everything(changes)
	}
	for tier := 1; tier < len(tiers); tier++ {
		if begins := f.Time / tiers[tier] * tiers[tier]; begins > w.span.summed[tier] {
			w.endPeriod(tier, begins)
		}
	}
	for _, c := range changes {
		w.add(c, f.Time)
	}
	w.span.to = f.Time
}

// isComplete keeps a span small beside the limits, since it is removed as a whole.
func (w *writer) isComplete(now int64) bool {
	const bytesPerSample = 50
	length := min(time.Hour, max(w.limits.Keep/4, time.Second)).Milliseconds()
	return now/length != w.span.from/length || w.count > max(min(w.limits.Size/16, 16<<20)/bytesPerSample, 4*int64(len(w.series)))
}

// everything adds the tags that have not changed.
func (w *writer) everything(changes []Change) []Change {
	all := make([]Change, len(w.held))
	for i, s := range w.held {
		all[i] = Change{i, s}
	}
	for _, c := range changes {
		all[c.Index] = c
	}
	return all
}

func (w *writer) add(c Change, now int64) {
	w.held[c.Index], w.count = c.held(), w.count+1
	w.batches[0] = append(w.batches[0], row{w.ids[c.Index], timed{c.Sample, now, true}})
	for tier := 1; tier < len(tiers); tier++ {
		sum := &w.sums[tier][c.Index]
		if sum.isSet {
			*sum = timed{sum.then(c.Sample), now, true}
		} else {
			*sum = timed{c.Sample, now, true}
		}
	}
}

func (w *writer) beginSpan(now int64) {
	w.span, w.count, w.ids = span{from: now, to: now}, 0, make([]int64, len(w.series))
	for tier := 1; tier < len(tiers); tier++ {
		w.span.summed[tier], w.sums[tier] = now, make([]timed, len(w.series))
	}
	var name, supersede *sql.Stmt
	if w.err == nil {
		w.err = w.tx.QueryRow(`SELECT coalesce(max(id), 0) + 1 FROM takt_spans`).Scan(&w.span.id)
	}
	if w.err == nil {
		name, w.err = w.tx.Prepare(`INSERT INTO takt_tags (name, tag, type, unit, former) VALUES (?1, ?2, ?3, ?4, 0)
			ON CONFLICT (name, type, unit) DO UPDATE SET tag = ?2, former = 0 RETURNING id`)
	}
	if w.err == nil {
		supersede, w.err = w.tx.Prepare(`UPDATE takt_tags SET former = 1 WHERE name = ? AND id <> ?`)
	}
	for i := 0; i < len(w.series) && w.err == nil; i++ {
		s := w.series[i]
		if w.err = name.QueryRow(s.Name, s.Tag, s.Type, s.Unit).Scan(&w.ids[i]); w.err == nil {
			_, w.err = supersede.Exec(s.Name, w.ids[i])
		}
	}
}

func (w *writer) endPeriod(tier int, at int64) {
	for i, sum := range w.sums[tier] {
		if sum.isSet {
			w.batches[tier] = append(w.batches[tier], row{w.ids[i], sum})
		}
	}
	clear(w.sums[tier])
	w.span.summed[tier] = at
}

// endSpan lets the span reach to the next one, if no gap is between them.
func (w *writer) endSpan(goesOn bool, next int64) {
	if goesOn {
		w.span.to = next
	}
	for tier := 1; tier < len(tiers); tier++ {
		w.endPeriod(tier, w.span.to+1)
	}
	w.writeSpan()
	w.span = span{}
}

func (w *writer) writeSpan() {
	if s := w.span; s.id != 0 {
		for tier, rows := range w.batches {
			w.writeBatch(tier, rows)
			w.batches[tier] = rows[:0]
		}
		w.do(`REPLACE INTO takt_spans VALUES (?, ?, ?, ?, ?)`, s.id, s.from, s.to, s.summed[1], s.summed[2])
	}
}

func (w *writer) writeBatch(tier int, rows []row) {
	if len(rows) == 0 {
		return
	}
	from, to := rows[0].time, rows[0].time
	for _, r := range rows {
		from, to = min(from, r.time), max(to, r.time)
	}
	w.batch++
	w.do(`INSERT INTO takt_batches VALUES (?, ?, ?, ?, ?)`, w.span.id, tier, w.batch, from, to)
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.tag, b.tag) })
	for i := 0; i < len(rows) && w.err == nil; i++ {
		r := rows[i]
		if i+1 < len(rows) && rows[i+1].tag == r.tag && rows[i+1].time == r.time { // the key has room for one
			rows[i+1].Sample = r.then(rows[i+1].Sample)
			continue
		}
		plain := r.held()
		_, w.err = w.insert.Exec(w.batch, r.tag, r.time-from, r.Value,
			unless(r.Least, plain.Least), unless(r.Greatest, plain.Greatest), int64(r.Quality), unless(int64(r.Worst), int64(r.Quality)))
	}
}

// unless is NULL for what need not be stored.
func unless[T comparable](v, known T) any {
	if v == known {
		return nil
	}
	return v
}
