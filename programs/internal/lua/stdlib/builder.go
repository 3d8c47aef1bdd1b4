package stdlib

import "takt/programs/internal/lua"

// A builder grows a string within the program's limits. A short one takes no allocation until it is done.
type builder struct {
	vm     *lua.VM
	length int
	short  [128]byte
	long   []byte // all of it, once it has outgrown short
}

func (b *builder) add(s string) { addTo(b, s) }

func addTo[T string | []byte](b *builder, s T) {
	length := b.length + len(s)
	if !b.vm.Fits(length) {
		b.vm.Charge(length)
	}
	b.vm.Spend(len(s) / lua.BytesPerStep)
	switch {
	case length <= len(b.short):
		copy(b.short[b.length:], s)
	case b.long == nil:
		b.long = append(append(make([]byte, 0, 2*length), b.short[:b.length]...), s...)
	default:
		b.long = append(b.long, s...)
	}
	b.length = length
}

// addValue reports whether the value is a string or a number.
func (b *builder) addValue(v lua.Value) bool {
	if n, ok := v.Number(); ok {
		addTo(b, lua.AppendNumber(make([]byte, 0, 24), n))
		return true
	}
	s, ok := v.Text()
	b.add(s)
	return ok
}

func (b *builder) value() lua.Value {
	b.vm.Charge(lua.StringSize + b.length)
	if b.long != nil {
		return lua.String(string(b.long))
	}
	return lua.String(string(b.short[:b.length]))
}
