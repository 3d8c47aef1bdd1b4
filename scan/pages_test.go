package scan

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestPagesShowTheImageAndNeverChange(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	array := func(size int) (tags []Tag) {
		for i := range size {
			tags = append(tags, Tag{Name: Element("mem.a", i+1), Kind: MemoryTag, Type: Real})
		}
		return tags
	}
	layout := NewLayout(array(200))
	anyElement := func() ID { return ID(len(systemTags) + random.IntN(200)) }
	tasks := []Task{{Name: "p", Every: time.Millisecond, Program: &logic{scan: func(c *Cycle) error {
		if id := anyElement(); !c.WriteNumber(id, random.Float64()) {
			_ = c.Write(id, Number(1))
		}
		return map[bool]error{true: errors.New("fault")}[random.IntN(10) == 0]
	}}}}
	e := NewEngine(Version{Layout: layout, Tasks: tasks})
	var earlier [][]slot
	var earlierImage []slot
	for cycle := range 2000 {
		in := Input{Time: time.Duration(cycle) * time.Millisecond, Requests: []Request{{Action: Reset}}}
		if cycle%100 == 99 {
			layout = layout.Next(array(200 + cycle/10))
			in.Requests = append(in.Requests, Request{Action: Reload, Version: &Version{Layout: layout, Tasks: tasks}})
		} else if random.IntN(3) == 0 {
			in.Requests = append(in.Requests, Request{Action: Set, Tag: anyElement(), Value: Number(2)})
		}
		if e.Step(&in); random.IntN(4) > 0 {
			continue
		}
		pages := e.copyPages()
		if !slices.Equal(slices.Concat(pages...), e.slots) || !slices.Equal(slices.Concat(earlier...), earlierImage) {
			t.Fatalf("a copy is wrong after cycle %d", cycle)
		}
		earlier, earlierImage = pages, slices.Clone(e.slots)
	}
}
