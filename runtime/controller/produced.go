package controller

import (
	"fmt"
	"strings"
	"time"

	"takt/internal/production"
	"takt/runtime/internal/core"
	"takt/scan"
)

// take is for each answer to a Look, in their order, and before the image shows that answer.
func (k *keeper) take(p core.Produced) {
	logs, rows := logsToStore(p.Logs), make([]production.Entry, len(p.Rows))
	for i, row := range p.Rows {
		rows[i] = production.Entry{Log: &logs[row.Log], Time: row.Time, Values: make([]any, len(row.Values))}
		for j, v := range row.Values {
			rows[i].Values[j] = valueToStore(v, p.Logs[row.Log].Columns[j].Type == scan.Int)
		}
	}
	k.Logs.Add(rows, production.Loss(p.LostRows))
	frames := make([]production.Frame, len(p.Frames))
	for i, f := range p.Frames {
		frames[i] = k.frameToStore(f)
	}
	k.Archive.Add(frames)
}

func (k *keeper) frameToStore(f core.Frame) production.Frame {
	if f.HasNewTags {
		k.series = make([]production.Series, len(f.Tags))
		for i, t := range f.Tags {
			k.series[i] = production.Series{Name: t.Name, Tag: t.Tag, Type: t.Type.String(), Unit: t.Unit}
		}
	}
	if f.WasLate {
		gap := time.Duration(f.Time-f.LateSince) * time.Millisecond
		k.tell(production.Notice{Source: "archive", IsLoss: true, Message: fmt.Sprintf("the archive has a gap of %v, since the samples could not be stored in time", gap)})
	}
	frame := production.Frame{Time: f.Time, Series: k.series, Resumes: f.Resumes, Changes: make([]production.Change, len(f.Readings))}
	for i, r := range f.Readings {
		frame.Changes[i] = production.Change{Index: int(r.Place), Sample: production.Sample{
			Value: valueToStore(r.Value, k.series[r.Place].Type == scan.Int.String()), Least: r.Least, Greatest: r.Greatest,
			Quality: qualityToStore(r.Quality, r.IsForced), Worst: qualityToStore(r.Worst, r.WasForced),
		}}
	}
	return frame
}

func qualityToStore(q scan.Quality, forced bool) production.Quality {
	if forced {
		return production.Forced
	}
	return production.Quality(q)
}

func logsToStore(logs []scan.Log) []production.Log {
	all := make([]production.Log, len(logs))
	for i, log := range logs {
		all[i].Name = log.Name
		for _, c := range log.Columns {
			all[i].Columns = append(all[i].Columns, production.Column{Name: c.Name, Type: c.Type.String(), Unit: c.Unit})
		}
	}
	return all
}

func valueToStore(v scan.Value, isWhole bool) any {
	switch form := v.Form(); {
	case form == scan.Bool:
		return v.Bool()
	case form == scan.Real && isWhole:
		return int64(v.Float())
	case form == scan.Real:
		return v.Float()
	case form == scan.Text:
		return strings.ToValidUTF8(v.Text(), "\ufffd") // or Python would refuse to read the row
	}
	return nil
}
