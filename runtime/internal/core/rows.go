package core

import (
	"slices"
	"sync/atomic"
	"time"

	"takt/scan"
)

// maxQueued bounds the bytes of rows that wait for the shell, and also those of the archive's samples.
const maxQueued = 4 << 20

// A queue takes things from the scan to the shell's next Look. It is bounded in number and in bytes.
type queue[T any] struct {
	items chan *sized[T]
	bytes atomic.Int64
}

type sized[T any] struct {
	item  T
	bytes int
}

// hasRoom is for the scan, which alone puts.
func (q *queue[T]) hasRoom() bool { return len(q.items) < cap(q.items) && q.bytes.Load() < maxQueued }

func (q *queue[T]) put(item T, bytes int) {
	q.bytes.Add(int64(bytes))
	q.items <- &sized[T]{item, bytes}
}

// drain ends even if the scan keeps putting.
func (q *queue[T]) drain(take func(T)) {
	for range len(q.items) {
		next := <-q.items
		q.bytes.Add(-int64(next.bytes))
		take(next.item)
	}
}

// rows holds those of the logs. The scan adds a cycle's rows before the mirror shows that cycle, and Look takes them
// after it has read the mirror. So the shell never has a count without its rows, or without word of their loss.
type rows struct {
	queue[cycleRows]
	lost, lostFrom, lostTo atomic.Int64
}

type cycleRows struct {
	time int64
	rows []scan.Row
}

func (r *rows) add(rows []scan.Row, now time.Time) {
	switch {
	case len(rows) == 0:
	case r.hasRoom():
		r.put(cycleRows{now.UnixMilli(), slices.Clone(rows)}, sizeOfRows(rows))
	default:
		if r.lost.Load() == 0 {
			r.lostFrom.Store(now.UnixMilli())
		}
		r.lostTo.Store(now.UnixMilli())
		r.lost.Add(int64(len(rows)))
	}
}

func sizeOfRows(rows []scan.Row) (bytes int) {
	for _, row := range rows {
		bytes += 80
		for _, v := range row.Values {
			bytes += 32 + len(v.Text())
		}
	}
	return bytes
}

func (r *rows) take(p *Produced) {
	places := map[*scan.Log]int{}
	r.drain(func(cycle cycleRows) {
		for _, row := range cycle.rows {
			if _, known := places[row.Log]; !known {
				places[row.Log], p.Logs = len(p.Logs), append(p.Logs, *row.Log)
			}
			p.Rows = append(p.Rows, LogRow{places[row.Log], cycle.time, row.Values})
		}
	})
	if from, lost := r.lostFrom.Load(), r.lost.Load(); lost > 0 {
		p.LostRows = Lost{from, r.lostTo.Load(), int(r.lost.Swap(0))}
	}
}
