package canopen

import (
	"math/rand/v2"
	"testing"

	"takt/io/can"
)

// laidOut is CiA 301's packing, a bit at a time: each value lowest bit first, with no gaps.
func laidOut(widths []int, values []uint64) (data []byte) {
	at := 0
	for i, width := range widths {
		for bit := range width {
			if at%8 == 0 {
				data = append(data, 0)
			}
			data[at/8] |= byte(values[i]>>bit&1) << (at % 8)
			at++
		}
	}
	return data
}

func TestAnyMappingPacksAsTheStandardSays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		d, c := &Device{}, &rpdo{channel: channel{id: 0x209}}
		var widths []int
		var values []uint64 // with junk beyond their widths, which must not reach a neighbour
		for room := pdoBits; room > 0 && (len(widths) == 0 || random.IntN(8) > 0); {
			width := min([]int{1, 1 + random.IntN(7), 8, 16, 24, 32, 64}[random.IntN(7)], room)
			a, value := At(0x2000, uint8(len(widths))), random.Uint64()
			c.objects = append(c.objects, &object{Object: Object{Access: ReadWrite}, value: value, loaded: true})
			c.mapping = c.withEntry(mappingEntry(a, width))
			widths, values, room = append(widths, width), append(values, value), room-width
		}
		want := can.New(c.id, laidOut(widths, values)...)
		if d.composeFrame(c); c.frame != want {
			t.Fatalf("%X in %v bits gave %s, want %s", values, widths, can.Format(c.frame), can.Format(want))
		}
		for i, e := range c.mapping {
			if got := e.extract(bitsOf(want.Data[:])); got != values[i]<<(64-widths[i])>>(64-widths[i]) {
				t.Fatalf("value %d of %X in %v bits came back as %X", i, values, widths, got)
			}
		}
	}
}
