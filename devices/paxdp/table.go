package paxdp

import (
	"fmt"
	"slices"
	"strings"

	"takt/scan"
)

// The registers that the code needs by name.
const (
	regFirst         = 40001
	regRelays        = 40021
	regManual        = 40022
	regReset         = 40023
	regAnalog        = 40024
	regDecimalsA     = 40103
	regDecimalsB     = 40203
	regMaxSource     = 40331
	regMinSource     = 40333
	regFormula       = 40337
	regDecimalsCalc  = 40338
	regTotalSource   = 40351
	regDecimalsTotal = 40352
	regDelay         = 40406
	regApply         = 40409
	regAnalogSource  = 40412
	regFaults        = 40504
	regInputErrors   = 40505
	regResultErrors  = 40506
	regIdentity      = 41001
	regLast          = 41280

	maxRegisters = 32 // in one request
	setpoints    = 4
	scalePoints  = 16
)

// The words of the settings that choose a value, in the meter's order.
const (
	peakSources     = "a a_absolute b b_absolute calc"
	totalSources    = "a b calc"
	setpointSources = "none " + peakSources + " total"
	analogSources   = setpointSources + " max min"
)

func decimalsIn(register int) scaling { return func(at registers) int { return int(at(register)) } }

// decimalsOf follows a setting that chooses a value, to the decimals of that value.
func decimalsOf(register int, sources string) scaling {
	words := strings.Fields(sources)
	return func(at registers) int {
		i := int(at(register))
		if i >= len(words) {
			return maxDecimals + 1
		}
		switch words[i] {
		case "b", "b_absolute":
			return int(at(regDecimalsB))
		case "calc":
			return int(at(regDecimalsCalc))
		case "total":
			return int(at(regDecimalsTotal))
		case "max":
			return decimalsOf(regMaxSource, peakSources)(at)
		case "min":
			return decimalsOf(regMinSource, peakSources)(at)
		}
		return int(at(regDecimalsA))
	}
}

// constantDecimals gives the constant the result's decimals where it is added, and none where it multiplies.
func constantDecimals(at registers) int {
	switch formula := at(regFormula); {
	case formula == notUsed:
		return maxDecimals + 1
	case formula < 3:
		return int(at(regDecimalsCalc))
	}
	return 0
}

func scales(r *row)        { r.Rank = -1 }
func commissioning(r *row) { r.Locked = true }

var roundings = []float64{1, 2, 5, 10, 20, 50, 100}

var bauds = []int{300, 600, 1200, 2400, 4800, 9600, 19200, 38400}

var table = slices.Concat(
	channel("a", 0), channel("b", 1), calc(), total(), peak("max", 0), peak("min", 1),
	setpoint(0), setpoint(1), setpoint(2), setpoint(3), analog(), panel(), communication(), health(),
)

var byName = func() map[string]*row {
	rows := map[string]*row{}
	for _, r := range table {
		rows[r.Name] = r
	}
	return rows
}()

func channel(name string, n int) []*row {
	base, letter := 40101+100*n, strings.ToUpper(name)
	decimals := decimalsIn(base + 2)
	rows := []*row{
		measured(name+".value", 40001+2*n, decimals, "The absolute value plus the offset").overRLC("AB"[n], "IN"+letter),
		measured(name+".absolute", 40025+2*n, decimals, "The scaled input").overRLC("GH"[n], "AB"+letter),
		level(name+".offset", 40029+2*n, decimals, 0, "Added to the absolute value; a tare sets it").
			overRLC("IJ"[n], "OF"+letter).with(func(r *row) { r.Unkept = true }),
		command(name+".tare", 40029+2*n, "Sets the offset so that the value reads 0").overRLC("AB"[n], "IN"+letter).with(func(r *row) { r.Wears = true }),
		bit(scan.InputTag, name+".display_under", regInputErrors, 4*n, "The value is below -19999 counts"),
		bit(scan.InputTag, name+".display_over", regInputErrors, 4*n+1, "The value is above 99999 counts"),
		bit(scan.InputTag, name+".signal_under", regInputErrors, 4*n+2, "The signal is below -13 V or -26 mA"),
		bit(scan.InputTag, name+".signal_over", regInputErrors, 4*n+3, "The signal is above 13 V or 26 mA"),
		choice(name+".range", base, 0, "voltage current voltage_sqrt current_sqrt", "The kind of signal, with or without a square root"),
		oneOf(name+".sample_rate", base+1, 3, []float64{5.3, 7.5, 16.7, 19.8, 20, 30, 105}, "Hz", "Conversions a second"),
		number(name+".decimals", base+2, 0, maxDecimals, 3, 0, "", "Digits after the decimal point").with(scales),
		oneOf(name+".rounding", base+3, 0, roundings, "counts", "Step of the last digits"),
		number(name+".filter", base+4, 0, 250, 10, 1, "s", "Time constant; 0 is off"),
		number(name+".filter_band", base+5, 0, 250, 10, 0, "counts", "A larger change bypasses the filter; 0 never does"),
		number(name+".points", base+6, 2, scalePoints, 2, 0, "", "Scaling points in use"),
	}
	for i := range scalePoints {
		point, register, factory := fmt.Sprintf("%s.point%d", name, i+1), base+8+4*i, 0
		if i == 1 {
			factory = 10000
		}
		rows = append(rows,
			number(point+".input", register, displayLow, displayHigh, factory, 3, "", "Signal, in V or mA").with(func(r *row) { r.words = 2 }),
			level(point+".display", register+2, decimals, factory, "The value at that signal"))
	}
	return rows
}

func calc() []*row {
	return []*row{
		measured("calc.value", 40005, decimalsIn(regDecimalsCalc), "The result of the function").overRLC('C', "CLC"),
		bit(scan.InputTag, "calc.display_under", regResultErrors, 0, "The result is below -19999 counts"),
		bit(scan.InputTag, "calc.display_over", regResultErrors, 1, "The result is above 99999 counts"),
		choice("calc.formula", regFormula, 0, "sum negative_sum difference product ratio deviation",
			"On the counts of A and B and the constant c: c+A+B, c-A-B, c+A-B, AB/c, cA/B, c(A/B-1)").with(scales),
		number("calc.decimals", regDecimalsCalc, 0, maxDecimals, 3, 0, "", "Digits after the decimal point").with(scales),
		level("calc.constant", 40339, constantDecimals, 1000, "The constant c").with(func(r *row) { r.Quantity = "" }),
		oneOf("calc.rounding", 40341, 0, roundings, "counts", "Step of the last digits"),
		number("calc.filter", 40342, 0, 250, 10, 1, "s", "Time constant; 0 is off"),
		number("calc.filter_band", 40343, 0, 250, 10, 0, "counts", "A larger change bypasses the filter; 0 never does"),
	}
}

func total() []*row {
	return []*row{
		measured("total.value", 40011, decimalsIn(regDecimalsTotal), "The source, summed over time").overRLC('D', "TOT"),
		command("total.reset", 40011, "Sets the total to 0").overRLC('D', "TOT"),
		bit(scan.InputTag, "total.display_under", regResultErrors, 4, "The total is below its range"),
		bit(scan.InputTag, "total.display_over", regResultErrors, 5, "The total is above its range"),
		choice("total.source", regTotalSource, 0, totalSources, "The value that is summed").with(scales),
		number("total.decimals", regDecimalsTotal, 0, maxDecimals, 2, 0, "", "Digits after the decimal point").with(scales),
		choice("total.time_base", 40353, 1, "second minute hour day", "The time in which the source is added once"),
		number("total.factor", 40354, 0, 65000, 1000, 3, "", "Multiplies the source's counts"),
		level("total.low_cut", 40355, decimalsOf(regTotalSource, totalSources), displayLow, "A source below this is not summed").
			with(func(r *row) { r.Quantity = "" }),
		toggle("total.reset_at_power_up", 40357, "Start from 0 after a power cut"),
	}
}

func peak(name string, n int) []*row {
	source, id, mnemonic := regMaxSource+2*n, "FE"[n], strings.ToUpper(name)
	return []*row{
		measured(name+".value", 40007+2*n, decimalsOf(source, peakSources), "The source's "+name+"imum since the last reset").overRLC(id, mnemonic),
		command(name+".reset", 40007+2*n, "Starts again from the present value").overRLC(id, mnemonic),
		choice(name+".source", source, 0, peakSources, "The value that is watched").with(scales),
		number(name+".delay", source+1, 0, 32750, 10, 1, "s", "How long a new extreme must last"),
	}
}

// setpoint lists output before manual, which is the order in which they go safe.
func setpoint(n int) []*row {
	name, base := fmt.Sprintf("setpoint%d", n+1), 40361+10*n
	decimals, id, mnemonic := decimalsOf(base, setpointSources), "MOQS"[n], fmt.Sprintf("SP%d", n+1)
	return []*row{
		level(name+".level", 40013+2*n, decimals, 100*(n+1), "The switching level").overRLC(id, mnemonic),
		bit(scan.InputTag, name+".active", regRelays, 3-n, "The output is on").overRLC('X', "SOR"),
		bit(scan.OutputTag, name+".output", regRelays, 3-n, "The output's state while `manual` is true").overRLC('X', "SOR"),
		bit(scan.OutputTag, name+".manual", regManual, 4-n, "The controller drives the output, not the meter").overRLC('U', "MMR"),
		command(name+".reset", regReset, "Resets the output, as for a latch").overRLC(id, mnemonic).with(func(r *row) { r.mask = 8 >> n }),
		choice(name+".source", base, 0, setpointSources, "The value that is compared").with(scales),
		choice(name+".action", base+1, 0,
			"off high_balanced low_balanced high low deviation_high deviation_low outside_band inside_band total_low total_high",
			"When it switches; deviations and bands are for setpoints 2 and 4, around 1 and 3"),
		number(name+".hysteresis", base+2, 1, 65000, 2, 0, "", "Below a high level, above a low one, or half on each side if balanced").
			with(func(r *row) { r.Type, r.Min, r.Quantity, r.decimals = scan.Real, 0.0001, name, decimals }),
		number(name+".on_delay", base+3, 0, 32750, 0, 1, "s", "Before it switches on"),
		number(name+".off_delay", base+4, 0, 32750, 0, 1, "s", "Before it switches off"),
		toggle(name+".inverted", base+5, "The output is on while the setpoint is not reached"),
		choice(name+".latch", base+6, 0, "auto latch delayed_latch", "Whether it stays on until reset; a delayed latch resets only once the cause has gone"),
		toggle(name+".standby", base+7, "After power-up, stay off until the value has once been on the good side"),
		choice(name+".annunciator", base+8, 1, "off normal inverted flashing", "Its light on the panel"),
	}
}

func analog() []*row {
	decimals := decimalsOf(regAnalogSource, analogSources)
	return []*row{
		percent(scan.InputTag, "analog.value", "The output, as a share of its span").overRLC('W', "AOR"),
		percent(scan.OutputTag, "analog.output", "The output while `manual` is true").overRLC('W', "AOR"),
		bit(scan.OutputTag, "analog.manual", regManual, 0, "The controller drives the output, not the meter").overRLC('U', "MMR"),
		choice("analog.type", 40411, 1, "0_20ma 4_20ma 0_10v", "The signal"),
		choice("analog.source", regAnalogSource, 0, analogSources, "The value that it follows").with(scales),
		level("analog.low", 40413, decimals, 0, "The value at the bottom of the span"),
		level("analog.high", 40415, decimals, 10000, "The value at the top of the span"),
		number("analog.update_time", 40417, 0, 100, 0, 1, "s", "Between updates; 0 is as fast as it can"),
	}
}

func panel() []*row {
	const (
		resets       = " reset_setpoint1 reset_setpoint2 reset_setpoint3 reset_setpoint4 reset_setpoints34 reset_setpoints234 reset_setpoints print"
		inputActions = "none lock_programming tare_a tare_b toggle_absolute_a toggle_absolute_b hold_display hold_all synchronize batch " +
			"reset_total reset_and_enable_total enable_total reset_max reset_min reset_peaks next_display show_a show_b show_c show_blank " +
			"brightness switch_list" + resets
		keyActions = "none tare_a tare_b toggle_absolute_a toggle_absolute_b batch reset_total reset_max reset_min reset_peaks " +
			"brightness switch_list" + resets
	)
	rows := []*row{
		choice("user_input1.action", 40301, 0, inputActions, "What the terminal does"),
		choice("user_input2.action", 40302, 0, inputActions, "What the terminal does"),
	}
	for i, key := range []string{"f1", "f2", "reset", "f1_held", "f2_held"} {
		rows = append(rows, choice("keys."+key, 40303+i, 0, keyActions, "What the key does"))
	}
	for i, value := range []string{"a", "b", "calc", "max", "min", "total"} {
		rows = append(rows, choice("display."+value, 40311+i, []int{3, 4, 5, 0, 0, 0}[i], "locked quick blank a b c",
			"Where the value is shown: nowhere, in quick programming, or on one of the four displays"))
	}
	for i := range setpoints {
		rows = append(rows, choice(fmt.Sprintf("access.setpoint%d", i+1), 40317+i, 0, "locked read enter", "What quick programming allows"))
	}
	return append(rows,
		number("access.code", 40321, 0, 250, 0, 0, "", "Guards full programming; 0 is none"),
		oneOf("display.update_rate", 40335, 0, []float64{1, 2, 5, 10, 20}, "Hz", "Updates a second"),
		toggle("display.backlight", 40336, "Lights the unit label"),
		choice("display.current", 40503, 1, "blank a b c", "The display that is shown").with(func(r *row) { r.Unkept, r.Volatile = true, true }))
}

func communication() []*row {
	var rates []float64
	for _, baud := range bauds {
		rates = append(rates, float64(baud))
	}
	rows := []*row{
		choice("serial.protocol", 40401, 2, "rlc modbus_rtu modbus_ascii", "The protocol").with(commissioning),
		oneOf("serial.baud", 40402, 7, rates, "", "The baud rate").with(commissioning),
		oneOf("serial.data_bits", 40403, 1, []float64{7, 8}, "", "Bits of a character").with(commissioning),
		choice("serial.parity", 40404, 0, "none even odd", "The parity").with(commissioning),
		number("serial.address", 40405, 0, 247, 247, 0, "", "1 to 247 for Modbus, 0 to 99 for RLC").with(commissioning),
		number("serial.delay", regDelay, 0, 250, 10, 3, "s", "Before each reply").with(commissioning),
		command("serial.apply", regApply, "Puts the six settings above into effect").with(commissioning),
		toggle("serial.abbreviated", 40407, "RLC replies leave out address and name"),
		command("serial.read_counters", 0, "Fetches the two counters below, which the meter then clears").with(func(r *row) { r.Origin = "FC08" }),
		reported("serial.messages", scan.Int, "FC08", "Messages for this meter, between the last two fetches"),
		reported("serial.good_messages", scan.Int, "FC08", "Those of them that were undamaged"),
	}
	for i, value := range []string{"a", "b", "calc", "peaks", "total", "setpoints"} {
		rows = append(rows, bit(scan.SettingTag, "print."+value, 40408, i, "Part of an RLC print block"))
	}
	return rows
}

func health() []*row {
	rows := []*row{
		reported("identity.version", scan.Real, "FC17, 41001", "Of the firmware"),
		reported("identity.setpoints", scan.Int, "FC17, 41001", "Outputs on the setpoint card: 0, 2 or 4"),
		reported("identity.analog", scan.Bool, "FC17, 41001", "The analog output card is fitted"),
	}
	for i, fault := range [][2]string{
		{"input_a", "Input A's hardware has failed"},
		{"input_b", "Input B's hardware has failed"},
		{"key", "A key was stuck at power-up"},
		{"saved_data", "What was saved at power-down is damaged"},
		{"parameters", "The stored settings are damaged"},
		{"calibration", "The inputs' calibration is damaged"},
		{"analog_calibration", "The analog output's calibration is damaged"},
	} {
		rows = append(rows, bit(scan.InputTag, "fault."+fault[0], regFaults, i, fault[1]))
	}
	return rows
}
