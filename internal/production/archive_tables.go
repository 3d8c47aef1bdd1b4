package production

import (
	"database/sql"

	"takt/internal/stored"
)

// tiers are the periods, in milliseconds, that one row sums up. The first tier has the samples themselves.
var tiers = [...]int64{0, 60_000, 900_000}

// The archive is a list of spans. A span is up to an hour without a gap, and begins with every tag's value,
// so that it can be read and removed by itself. A batch is the rows of one tier that were written together.
//
// Samples are sorted by batch first. Writing then only ever appends, whatever the clock does and however
// many tags there are, and reading one tag takes one step for each batch.
//
// A sample leaves out its extremes and its worst quality where its value and quality tell them.
// summed1 and summed2 say before which time a span has rows in those tiers.
var archiveKind = kind{stored.Format{Name: "archive", Version: 1}, 4096, `
CREATE TABLE takt_tags (id INTEGER PRIMARY KEY, name TEXT, tag TEXT, type TEXT, unit TEXT, former INTEGER, UNIQUE (name, type, unit));
CREATE TABLE takt_spans (id INTEGER PRIMARY KEY, from_ms INTEGER, to_ms INTEGER, summed1 INTEGER, summed2 INTEGER);
CREATE TABLE takt_batches (span INTEGER, tier INTEGER, id INTEGER, from_ms INTEGER, to_ms INTEGER, PRIMARY KEY (span, tier, id)) WITHOUT ROWID;
CREATE TABLE takt_samples (
  batch INTEGER, tag INTEGER, after_ms INTEGER, value, least REAL, greatest REAL, quality INTEGER, worst INTEGER,
  PRIMARY KEY (batch, tag, after_ms)
) WITHOUT ROWID;
CREATE VIEW samples AS ` + tierView("0") + `;
CREATE VIEW minutes AS ` + tierView("1") + `;
CREATE VIEW gaps AS SELECT ` + asText("a.to_ms") + ` AS from_time, ` + asText("b.from_ms") + ` AS to_time, (b.from_ms - a.to_ms) / 1000.0 AS seconds
  FROM takt_spans a JOIN takt_spans b ON b.id = a.id + 1 WHERE b.from_ms <> a.to_ms;
`}

func tierView(tier string) string {
	const good = `CASE WHEN s.quality = 1 AND typeof(s.value) <> 'text' THEN s.value END`
	return `SELECT t.name AS tag, ` + asText("b.from_ms + s.after_ms") + ` AS time, s.value,
  coalesce(s.least, ` + good + `) AS least, coalesce(s.greatest, ` + good + `) AS greatest,
  ` + qualityWord("s.quality") + ` AS quality, ` + qualityWord("coalesce(s.worst, s.quality)") + ` AS worst,
  t.type, t.unit, b.from_ms + s.after_ms AS unix_ms
  FROM takt_tags t CROSS JOIN takt_batches b CROSS JOIN takt_samples s ON s.batch = b.id AND s.tag = t.id WHERE b.tier = ` + tier
}

func qualityWord(number string) string {
	return `CASE ` + number + ` WHEN 1 THEN 'good' WHEN 2 THEN 'stale' WHEN 3 THEN 'bad' WHEN 4 THEN 'forced' ELSE 'none' END`
}

type archiveTables struct{}

// pruneBefore keeps a span from before the clock was set for as long as the spans after it.
func (t archiveTables) pruneBefore(tx *sql.Tx, time int64) (bool, error) {
	return t.prune(tx, `SELECT min(id) FROM takt_spans WHERE to_ms < ?1 AND id <= (SELECT max(id) FROM takt_spans WHERE to_ms >= ?2 AND to_ms < ?1)`, time, clockIsSet)
}

func (t archiveTables) pruneOldest(tx *sql.Tx) (bool, error) {
	return t.prune(tx, `SELECT min(id) FROM takt_spans HAVING min(id) < max(id)`)
}

func (archiveTables) prune(tx *sql.Tx, query string, args ...any) (bool, error) {
	var span sql.NullInt64
	if err := tx.QueryRow(`SELECT (`+query+`)`, args...).Scan(&span); err != nil || !span.Valid {
		return false, err
	}
	s := script{tx: tx}
	s.do(`DELETE FROM takt_samples WHERE batch BETWEEN (SELECT min(id) FROM takt_batches WHERE span = ?1) AND (SELECT max(id) FROM takt_batches WHERE span = ?1)`, span)
	s.do(`DELETE FROM takt_batches WHERE span = ?`, span)
	s.do(`DELETE FROM takt_spans WHERE id = ?`, span)
	return true, s.err
}
