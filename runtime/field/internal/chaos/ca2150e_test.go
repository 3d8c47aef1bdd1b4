package chaos

import (
	"time"

	"takt/scan"
)

// The CA2150-E's bytes, of which each register has two, and its coil.
const (
	caDecimals  = 22
	caLevel1    = 54
	caValue     = 124
	caLogic1    = 29
	caEco       = 28
	caResetPeak = 110
)

type ca2150e struct{ modbusInstrument }

func drawCA2150E(dev *device, _ dice) {
	m := &ca2150e{}
	m.device = dev
	dev.model, dev.body, dev.server, dev.slowness = "ca2150e", m, modbusServer(dev, m), 10*time.Second
	decimals := m.decimals("decimals", m.byteAt(caDecimals), m.setByte(caDecimals))
	counts := func() int { return int(int16(m.peek(caValue/2, 1)[0])) }
	m.input("value", scaled(decimals, counts), "signal", func(d dice) float64 { return 500 * d.Float64() })
	m.level("setpoint1.level", decimals, m.digits, m.setDigits)
	m.setting("logic.function1", 0, 16, m.byteAt(caLogic1), m.setByte(caLogic1))
	neighbour := m.setting("the byte beside logic.function1", 0, 1, m.byteAt(caEco), m.setByte(caEco))
	neighbour.kind, neighbour.foreign = scan.InputTag, true
	resetPeak := m.command("reset_peak")
	m.commandOf = func(a *access) *point {
		if a.function == writeCoil && a.address == caResetPeak {
			return resetPeak
		}
		return nil
	}
}

func (m *ca2150e) byteAt(at int) func() int {
	return func() int { return int(m.peek(at/2, 1)[0] >> (8 * (1 - at%2)) & 0xFF) }
}

func (m *ca2150e) setByte(at int) func(int) {
	shift := 8 * (1 - at%2)
	return func(n int) { m.poke(at/2, m.peek(at/2, 1)[0]&^(0xFF<<shift)|uint16(n)<<shift) }
}

// digits reads the first level, which has a decimal digit in each of five bytes.
func (m *ca2150e) digits() (n int) {
	for i := range 5 {
		n = 10*n + m.byteAt(caLevel1+i)()
	}
	return n
}

func (m *ca2150e) setDigits(n int) {
	for i := 4; i >= 0; i, n = i-1, n/10 {
		m.setByte(caLevel1 + i)(n % 10)
	}
}
