package chaos

import (
	"fmt"
	"regexp"
	"strconv"
	"time"

	"takt/io/serial"
	"takt/scan"
)

// The PAXDP's registers, counted from 0.
const (
	paxValueA    = 0
	paxTotal     = 10
	paxLevel1    = 12
	paxRelays    = 20
	paxManual    = 21
	paxReset     = 22
	paxAnalog    = 23
	paxDecimalsA = 102
	paxFilterA   = 104
	paxBandA     = 105
)

type paxdp struct {
	modbusInstrument
	resetTotal, resetRelay *point
}

func drawPAXDP(dev *device, d dice) {
	m := &paxdp{}
	m.device, m.commandOf = dev, m.modbusCommand
	m.prepare = func() { m.poke(paxFilterA, 0) }
	dev.model, dev.body, dev.server, dev.slowness = "paxdp", m, modbusServer(dev, m), 15*time.Second
	decimals := m.decimals("a.decimals", m.word(paxDecimalsA), m.setWord(paxDecimalsA))
	value := m.input("a.value", scaled(decimals, m.long(paxValueA)), "a.signal", func(d dice) float64 { return 10 * d.Float64() })
	m.level("setpoint1.level", decimals, m.long(paxLevel1), func(n int) { m.poke(paxLevel1, 0, uint16(n)) })
	if dev.protocol == rlc { // it cannot reach the decimal point, but its values come with theirs
		dev.server, decimals.foreign, decimals.kept = rlcMeter{m}, true, false
		decimals.change = func(d dice) { m.poke(paxDecimalsA, uint16(d.IntN(4))) }
	} else {
		value.decimalsIn = decimals
		m.setting("a.filter_band", 0, 250, m.word(paxBandA), m.setWord(paxBandA))
	}
	m.drawOutputs(d)
	m.resetTotal, m.resetRelay = m.command("total.reset"), m.command("setpoint4.reset")
}

func (m *paxdp) drawOutputs(d dice) {
	var relays, flags []*point
	for _, n := range d.Perm(4)[:d.between(1, 4)] {
		name := fmt.Sprint("setpoint", n+1)
		flag := m.bit(name+".manual", paxManual, 4-n)
		relays, flags = append(relays, whileManual(m.bit(name+".output", paxRelays, 3-n), flag)), append(flags, flag)
	}
	if d.chance(0.5) {
		const full = 4095
		flag := m.bit("analog.manual", paxManual, 0)
		flags = append(flags, flag)
		whileManual(m.add(&point{
			name: "analog.output", kind: scan.OutputTag, draw: anyOf(1, 100), tolerance: 100.0 / full,
			held: func() scan.Value { return scan.Number(100 * float64(m.word(paxAnalog)()) / full) },
		}), flag)
	}
	m.registers = [][]*point{relays, flags}
}

// whileManual makes an output count only while the meter leaves it to the controller.
func whileManual(output, manual *point) *point {
	manual.enables, manual.draw = true, func(d dice) scan.Value { return scan.BoolValue(d.chance(0.85)) }
	held := output.held
	output.held = func() scan.Value {
		if !manual.held().Bool() {
			return scan.Value{}
		}
		return held()
	}
	return output
}

func (m *paxdp) bit(name string, address, n int) *point {
	word := m.word(address)
	return m.add(&point{
		name: name, kind: scan.OutputTag, draw: anyBool,
		held:   func() scan.Value { return scan.BoolValue(word()>>n&1 != 0) },
		change: func(dice) { m.setWord(address)(word() ^ 1<<n) },
	})
}

func (m *paxdp) word(address int) func() int {
	return func() int { return int(m.peek(address, 1)[0]) }
}

func (m *paxdp) setWord(address int) func(int) {
	return func(n int) { m.poke(address, uint16(n)) }
}

func (m *paxdp) long(address int) func() int {
	return func() int {
		words := m.peek(address, 2)
		return int(int32(words[0])<<16 | int32(words[1]))
	}
}

func (m *paxdp) modbusCommand(a *access) *point {
	switch i := paxReset - int(a.address); {
	case !a.isWrite():
	case a.address == paxTotal:
		return m.resetTotal
	case i >= 0 && i < len(a.values) && a.values[i]&1 != 0:
		return m.resetRelay
	}
	return nil
}

// An rlcMeter is a PAXDP on Red Lion's own protocol, which answers only reads and cannot refuse.
type rlcMeter struct{ *paxdp }

var rlcRequest = regexp.MustCompile(`N(\d+)([TVR])([A-Z])[-.\dx]*[*$]$`)

func (m rlcMeter) accepts(request []byte) (ok, isWrite bool) {
	parts := rlcRequest.FindSubmatch(request)
	if parts == nil || must(strconv.Atoi(string(parts[1]))) != m.address {
		return false, false
	}
	return true, parts[2][0] != 'T'
}

func (m rlcMeter) answer(request []byte) []byte {
	switch parts := rlcRequest.FindSubmatch(request); string(parts[2]) + string(parts[3]) {
	case "RD":
		m.resetTotal.arrive(scan.Value{})
	case "RS":
		m.resetRelay.arrive(scan.Value{})
	}
	reply, _ := m.sim.(serial.Responder).Hear(request)
	return reply
}

func (rlcMeter) refuse([]byte, spell) []byte { return nil }
