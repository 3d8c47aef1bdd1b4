package peer

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"takt/scan"
)

func joined(t *testing.T, payloads [][]byte) (images []Image) {
	var j joiner
	for _, payload := range payloads {
		var next Image
		if err := json.Unmarshal(payload, &next); err != nil || next.Part != nil && next.Whole {
			t.Fatalf("%s: %v", payload, err)
		}
		if image, ok := j.join(next); ok {
			images = append(images, image)
		}
	}
	return images
}

func TestAnImageInPartsArrivesWholeOrNotAtAll(t *testing.T) {
	image := Image{Seq: 7, Whole: true, Heartbeat: 1, Running: true, Tags: map[string]Cell{}}
	for i := range 40 {
		image.Tags[fmt.Sprint("mem.t", i)] = Cell{scan.Number(float64(i * i)), "good"}
	}
	for room := 220; room < 2000; room += 7 {
		payloads := image.Encode(room)
		if slices.ContainsFunc(payloads, func(p []byte) bool { return len(p) > room }) {
			t.Fatalf("with room for %d: %s", room, payloads)
		}
		if got := joined(t, payloads); !reflect.DeepEqual(got, []Image{image}) {
			t.Fatalf("with room for %d: %v", room, got)
		}
	}
	payloads := image.Encode(500)
	for lost := range payloads {
		if got := joined(t, slices.Concat(payloads[:lost], payloads[lost+1:], payloads)); !reflect.DeepEqual(got, []Image{image}) {
			t.Errorf("without part %d: %v", lost+1, got)
		}
	}
	image.Tags["mem.t5"] = Cell{scan.TextValue(strings.Repeat("x", 500)), "good"}
	if got := joined(t, image.Encode(500))[0].Tags; len(got) != 40 || got["mem.t5"] != (Cell{Quality: "bad"}) {
		t.Errorf("with a tag that fits no part: %v", got)
	}
}
