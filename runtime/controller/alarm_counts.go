package controller

import (
	"context"

	"takt/runtime/internal/core"
)

// tellAlarmCounts keeps a core's sys.alarms in step with the journal, until the context or the core ends.
func (s *session) tellAlarmCounts(ctx context.Context) {
	for {
		counts, changed := s.c.Journal().AlarmCounts()
		if s.Tell(ctx, core.Alarms{Counts: counts}) != nil {
			return
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return
		}
	}
}
