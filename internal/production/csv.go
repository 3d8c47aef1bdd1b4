package production

import (
	"context"
	"time"

	"takt/internal/sheet"
)

// WriteLog writes a selection for a spreadsheet, oldest first, with times in a zone.
func (r Reader) WriteLog(ctx context.Context, w *sheet.Writer, log Log, s Selection, zone *time.Location) error {
	heading := []string{"time"}
	for _, c := range log.Columns {
		heading = append(heading, c.Heading())
	}
	if err := w.Heading(append(heading, "unix_time")...); err != nil {
		return err
	}
	if err := r.Rows(ctx, log, s, func(row Row) error {
		return w.Row(append(append([]any{row.Time.In(zone)}, row.Values...), seconds(row.Time.UnixMilli()))...)
	}); err != nil {
		return err
	}
	return w.Flush()
}

// Heading has the unit, if there is one.
func (c Column) Heading() string {
	if c.Unit == "" {
		return c.Name
	}
	return c.Name + " (" + c.Unit + ")"
}
