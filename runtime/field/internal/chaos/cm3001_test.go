package chaos

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"time"

	"takt/io/serial"
)

// The control characters of ISO 1745.
const (
	soh = "\x01"
	stx = "\x02"
	etx = "\x03"
	nak = "\x15"
)

type cm3001 struct{ instrument }

func drawCM3001(dev *device, _ dice) {
	c := &cm3001{instrument{device: dev}}
	dev.model, dev.body, dev.server, dev.slowness = "cm3001", c, c, 40*time.Second
	decimals := c.decimals("decimals", c.get("ANK"), c.set("ANK%03d"))
	pulses := 0.0
	c.input("value", scaled(decimals, c.get("MSW")), "a.pulses", func(d dice) float64 {
		pulses += float64(d.between(1, 50))
		return pulses
	}).decimalsIn = decimals
	c.level("limit1.level", decimals, c.get("G1W"), c.set("G1W%06d"))
	c.setting("limit2.on_delay", 0, 60, c.get("G2S"), c.set("G2S%03d"))
}

func (c *cm3001) header() string { return fmt.Sprintf("%s%02d%s", soh, c.address, stx) }

func (c *cm3001) ask(text string) []byte {
	var check byte
	for _, b := range []byte(text + etx) {
		check ^= b
	}
	if check < ' ' {
		check += ' '
	}
	return c.answer(append([]byte(c.header()+text+etx), check))
}

func (c *cm3001) get(command string) func() int {
	return func() int {
		data, _, _ := strings.Cut(string(c.ask(command)), etx)
		return must(strconv.Atoi(strings.TrimLeft(data, stx+" ")))
	}
}

func (c *cm3001) set(format string) func(int) {
	return func(n int) { c.ask(fmt.Sprintf(format, n)) }
}

func (c *cm3001) accepts(request []byte) (ok, isWrite bool) {
	rest, ok := bytes.CutPrefix(request, []byte(c.header()))
	return ok, len(rest) > len("MSW"+etx)+1
}

func (c *cm3001) answer(request []byte) []byte {
	reply, _ := c.sim.(serial.Responder).Hear(request)
	return reply
}

func (c *cm3001) refuse([]byte, spell) []byte { return []byte(nak) }
