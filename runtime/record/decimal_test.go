package record

import (
	"math"
	"math/rand/v2"
	"testing"

	"takt/scan"
)

func TestADecimalIsShortAndKeepsItsBits(t *testing.T) {
	for n, want := range map[float64]string{4.381: "\x83\xba\x44", -0.5: "\x81\x09", 0.000001: "\x86\x02", 7: "\x02\x0e"} {
		if got := string(appendValue(nil, scan.Number(n))); got != want {
			t.Errorf("%v is % x", n, got)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		n := float64(random.Int64()>>random.IntN(64)) / math.Pow10(random.IntN(10))
		for _, v := range []scan.Value{scan.Number(n), scan.Number(-n), scan.Number(math.Nextafter(n, 1)), scan.Number(n * 0.1), scan.TextValue("\x83"), {}} {
			d := decoder{batch: batch{data: appendValue(nil, v)}}
			if got := d.value(); got != v || len(d.data) > 0 || d.err != nil {
				t.Fatalf("%v comes back as %v: %v", v, got, d.err)
			}
		}
	}
}
