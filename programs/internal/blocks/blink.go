package blocks

import (
	"cmp"
	"errors"
	"time"
)

var blinkKind = &Kind{
	"blink", "Pulse train: `q` is true for `on` and then false for `off`, for as long as it is enabled. Each lasts at least one scan.",
	func() logic { return new(blink) },
}

type blink struct {
	on, off, et        time.Duration
	enable, q, running bool
}

func (b *blink) pins() []Pin {
	return []Pin{
		pin(Parameter, "on", &b.on, "How long `q` is true"),
		pin(Parameter, "off", &b.off, "How long `q` is false; 0 means the same as `on`").optional(),
		pin(Input, "enable", &b.enable, "`q` rises with it, and is false without it. A call with no argument enables the block").trueIfLeftOut(),
		pin(Result, "q", &b.q, "The output"),
		hidden("et", &b.et), hidden("running", &b.running),
	}
}

func (b *blink) check() error {
	if b.on == 0 {
		return errors.New("on must be above 0")
	}
	return nil
}

func (b *blink) step(c call) {
	if !b.enable || !b.running {
		b.q, b.running, b.et = b.enable, b.enable, 0
		return
	}
	length := b.on
	if !b.q {
		length = cmp.Or(b.off, b.on)
	}
	if b.et += c.elapsed; b.et < length || c.elapsed == 0 {
		return
	}
	// What is left of a scan counts for the next half, so that the rate is right. A longer delay is not made up for.
	if b.q, b.et = !b.q, b.et-length; b.et >= c.period {
		b.et = 0
	}
}
