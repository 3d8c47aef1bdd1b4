package blocks

import "takt/programs/internal/lua"

// quick is a block's inputs and its result, close together and with their types known. It is not
// usable for a block that has other kinds of them, or more than one result.
type quick struct {
	usable        bool
	count, needed uint8 // of its inputs
	result        port
	inputs        [5]port
}

// A port is a truth value or a number.
type port struct {
	flag   *bool
	number *float64
}

func portOf(p Pin) (to port, ok bool) {
	to.flag, _ = p.value.(*bool)
	to.number, _ = p.value.(*float64)
	return to, to != port{}
}

// plan relies on optional inputs coming last.
func (q *quick) plan(inputs, results []Pin) {
	if len(results) != 1 || len(inputs) > len(q.inputs) {
		return
	}
	q.result, q.usable = portOf(results[0])
	for i, p := range inputs {
		to, ok := portOf(p)
		if q.inputs[i], q.usable, q.count = to, q.usable && ok, uint8(i+1); !p.Optional || p.presumed {
			q.needed = q.count
		}
	}
}

// Call implements lua.Callable. It leaves every mistake to Host.invoke, and also the blocks that hold a table.
func (b *Block) Call(args []lua.Value) (lua.Value, bool) {
	q := &b.quick
	if !q.usable || !b.host.Scanning || len(args) > int(q.count) || len(args) < int(q.needed) {
		return lua.Nil, false
	}
	for i, v := range args {
		in := &q.inputs[i]
		switch n, isNumber := v.Number(); {
		case isNumber && in.number != nil && n-n == 0: // it is finite
			*in.number = n
		case in.flag != nil && v.IsFlag():
			*in.flag = v.IsTrue()
		case !v.IsTrue() && i >= int(q.needed):
			in.omit()
		default:
			return lua.Nil, false
		}
	}
	for i := len(args); i < int(q.count); i++ {
		q.inputs[i].omit()
	}
	if b.limitsCross() {
		return lua.Nil, false
	}
	if b.logic.step(b.tick()); q.result.flag != nil {
		return lua.Bool(*q.result.flag), true
	}
	return lua.Number(*q.result.number), true
}

func (p *port) omit() {
	if p.flag != nil {
		*p.flag = false
	} else {
		*p.number = notGiven
	}
}
