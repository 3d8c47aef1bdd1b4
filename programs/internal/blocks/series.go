package blocks

import (
	"encoding/binary"
	"math"

	"takt/programs/internal/lua"
)

// A hidden pin may hold a series of numbers. Checkpoints and reloads see it as one string.

func packSeries(series []float64) lua.Value {
	data := make([]byte, 0, 8*len(series))
	for _, x := range series {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return lua.String(string(data))
}

func appendSeries(series []float64, packed lua.Value) []float64 {
	text, _ := packed.Text()
	for data := []byte(text); len(data) >= 8; data = data[8:] {
		series = append(series, math.Float64frombits(binary.LittleEndian.Uint64(data)))
	}
	return series
}

// Size implements lua.Sized. It is the room for the block's series, whether that is filled or not.
func (b *Block) Size() int {
	if s, ok := b.logic.(interface{ size() int }); ok {
		return s.size()
	}
	return 0
}
