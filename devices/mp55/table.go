package mp55

import (
	"fmt"
	"slices"

	"takt/devices/model/opt"
	"takt/io/canopen"
	"takt/scan"
)

// The order in which objects get a place in a PDO. Each value travels with a word on its quality.
const (
	fastNet = 1 + iota
	fastStatus
	fastGross
	fastDetails
)

// The order in which lost settings are put back. Levels and all the rest have rank 0.
const (
	rankSensor = -2 // it replaces the calibration points
	rankPoints = -1
	rankEnable = 1 // a function comes on once its settings are in place
)

var (
	liveSources = []word{{"gross", sourceGross}, {"net", sourceNet}}
	allSources  = slices.Concat(liveSources, []word{{"max", sourceMax}, {"min", sourceMin}, {"peak_to_peak", sourcePeakToPeak}})
)

func table() []row {
	return slices.Concat(valueRows(), zeroRows(), peakRows(), thresholdRows(), conditioningRows(), calibrationRows(),
		bridgeRows(), analogRows(), terminalRows(), remoteRows(), statusRows(), errorRows(), deviceRows(), busRows())
}

func valueRows() []row {
	return []row{
		input("gross", gross, "The measured value, after zeroing", inUnits, opt.Fast(fastGross), badOn(details, valueFaults|grossOverflow)),
		input("net", net, "`gross` less the tare", inUnits, opt.Fast(fastNet),
			badOn(status, statusOverflow|statusScaling), badOn(details, valueFaults|grossOverflow|netOverflow)),
		input("max", maximum, "The highest value since `clear_max()`", inUnits, badOn(details, valueFaults|maxOverflow)),
		input("min", minimum, "The lowest value since `clear_min()`", inUnits, badOn(details, valueFaults|minOverflow)),
		input("peak_to_peak", peakToPeak, "`max` less `min`", inUnits, badOn(details, valueFaults|maxOverflow|minOverflow)),
	}
}

func zeroRows() []row {
	storage := words([]word{{"volatile", storeVolatile}, {"permanent", storePermanent}})
	return []row{
		command("zero", doZero, 1, "Takes the present load as the zero of `gross`, which moves `net` too", storedBy(zeroStorage)),
		setting("zero_value", zeroValue, "What `zero()` took off", inUnits, learned),
		setting("zero_reference", zeroReference, "What `gross` is after `zero()`", inUnits),
		setting("zero_storage", zeroStorage, "With `permanent`, each zeroing writes the EEPROM", storage),
		command("tare", doTare, 1, "Makes `net` 0 at the present load", storedBy(tareStorage)),
		setting("tare_value", tareValue, "What `tare()` took off", inUnits, learned),
		setting("tare_storage", tareStorage, "With `permanent`, each taring writes the EEPROM", storage),
	}
}

func peakRows() []row {
	return []row{
		command("clear_max", clearMax, clearOnce, "Starts `max` anew from the present value"),
		command("clear_min", clearMin, clearOnce, "Starts `min` anew from the present value"),
		command("follow_max", clearMax, clearAlways, "Makes `max` follow the value until `clear_max()`"),
		command("follow_min", clearMin, clearAlways, "Makes `min` follow the value until `clear_min()`"),
		newRow("hold_max", scan.OutputTag, holdMax, "Freezes `max`", opt.OnOff),
		newRow("hold_min", scan.OutputTag, holdMin, "Freezes `min`", opt.OnOff),
		setting("peaks.enabled", peaksEnabled, "The peak memories work", either(peaksOff, peaksOn), opt.Rank(rankEnable)),
		setting("peaks.max_source", maxSource, "What `max` watches", words(liveSources)),
		setting("peaks.min_source", minSource, "What `min` watches", words(liveSources)),
		setting("peaks.decay", peakDecay, "By how much both return towards the value each second; 0 keeps them"),
	}
}

func thresholdRows() (rows []row) {
	direction := words([]word{{"above", directionAbove}, {"below", directionBelow}})
	for i := range channels {
		name, t := fmt.Sprintf("threshold%d.", i+1), thresholdAt(i)
		rows = append(rows,
			input(name+"active", status, "It has switched", flag(statusThreshold1<<i), opt.Fast(fastStatus), badOn(details, valueFaults)),
			setting(name+"enabled", t.enabled, "It works", opt.OnOff, opt.Rank(rankEnable)),
			setting(name+"source", t.source, "What it watches", words(allSources)),
			setting(name+"direction", t.direction, "On which side of the level it is active", direction),
			setting(name+"level", t.level, "Where it switches on", inUnits),
			setting(name+"hysteresis", t.hysteresis, "How far the value must go back from there", inUnits),
			setting(name+"on_delay", t.onDelay, "Before it switches on", inSeconds),
			setting(name+"off_delay", t.offDelay, "Before it switches off", inSeconds),
		)
	}
	return rows
}

func conditioningRows() []row {
	return []row{
		setting("filter.frequency", cutoff, "The low-pass filter's cut-off, in steps of 1, 2, 5", opt.OneOf(scan.Real, cutoffs, cutoffCodes), opt.Unit("Hz")),
		setting("filter.type", code(0x2191, 142), "`bessel` hardly overshoots; `butterworth` cuts off more sharply",
			words([]word{{"bessel", 142}, {"butterworth", 141}})),
		input("standstill.active", details, "The value is at rest", flag(atStandstill), badOn(details, valueFaults)),
		setting("standstill.enabled", standstillWanted, "It reports a standstill", opt.OnOff, opt.Rank(rankEnable)),
		setting("standstill.band", standstillBand, "How far the value may move while at rest", inUnits),
		setting("standstill.time", standstillTime, "How long it must stay within that", inSeconds),
	}
}

func calibrationRows() []row {
	return []row{
		setting("sensor.zero_signal", sensorOffset, "The sensor's signal at its zero point", opt.Unit("mV/V"), opt.Rank(rankSensor)),
		setting("sensor.zero_value", sensorZero, "The value there", inUnits, opt.Rank(rankSensor)),
		setting("sensor.sensitivity", sensitivity, "Its signal for the nominal load, from its data sheet", opt.Unit("mV/V"), opt.Rank(rankSensor)),
		setting("sensor.nominal", nominal, "That load", inUnits, opt.Rank(rankSensor)),
		setting("calibration.point1.signal", point1Signal, "`bridge.signal` at a known load", opt.Unit("mV/V"), opt.Rank(rankPoints)),
		setting("calibration.point1.value", point1Value, "That load", inUnits, opt.Rank(rankPoints)),
		setting("calibration.point2.signal", point2Signal, "`bridge.signal` at a second load", opt.Unit("mV/V"), opt.Rank(rankPoints)),
		setting("calibration.point2.value", point2Value, "That load", inUnits, opt.Rank(rankPoints)),
		setting("shunt.enabled", shunt, "A resistor unbalances the bridge by about 1 mV/V, as a test", opt.OnOff, opt.Rank(rankEnable)),
		setting("shunt.polarity", shuntPolarity, "Which way it does", words([]word{{"positive", shuntPositive}, {"negative", shuntNegative}})),
	}
}

// switched is an input that shows the DIP switches.
func switched(name string, index uint16, initial uint64, help string, options ...option) row {
	return input(name, readOnly(index, 1, canopen.Uint16, initial), help+", by DIP switches", append(options, opt.Once)...)
}

func bridgeRows() []row {
	return []row{
		input("bridge.signal", bridgeSignal, "What the sensor gives, before scaling", opt.Unit("mV/V"), badOn(details, signalFaults)),
		switched("bridge.type", 0x2130, 350, "The kind of sensor", words([]word{{"full", 350}, {"half", 351}, {"lvdt", 380}}), opt.Optional),
		switched("bridge.excitation", 0x2131, 14, "The sensor's supply", opt.OneOf(scan.Real, []float64{1, 2.5, 5}, []uint64{11, 13, 14}), opt.Unit("V")),
		switched("bridge.range", 0x2132, 700, "The largest signal", opt.Unit("mV/V"),
			opt.OneOf(scan.Int, []int{3, 6, 15, 50, 100, 250, 500, 1000, widestRange}, []uint64{700, 771, 772, 773, 774, 775, 703, 776, 777})),
	}
}

func analogRows() []row {
	return []row{
		input("analog.value", analogValue, "At the analog output", opt.Unit("V"), badOn(details, valueFaults|analogOverflow|analogScaling)),
		switched("analog.type", 0x21C0, 290, "±10 V, ±20 mA or 4 to 20 mA", words([]word{{"voltage", 290}, {"current", 291}, {"current_4_20", 292}})),
		setting("analog.source", analogSource, "What the analog output follows", words(allSources)),
		setting("analog.low", analogLow, "The value that gives `analog.low_signal`", inUnits),
		setting("analog.high", analogHigh, "The value that gives `analog.high_signal`", inUnits),
		setting("analog.low_signal", analogLowVolts, "The output at `analog.low`", opt.Unit("V")),
		setting("analog.high_signal", analogHighVolts, "The output at `analog.high`", opt.Unit("V")),
	}
}

// numbered returns a word for each channel, with codes in a row.
func numbered(prefix string, first uint64) (list []word) {
	for i := range uint64(channels) {
		list = append(list, word{fmt.Sprint(prefix, i+1), first + i})
	}
	return list
}

func terminalRows() (rows []row) {
	sources := slices.Concat([]word{{"none", outputNone}}, numbered("threshold", outputThreshold1), []word{{"error", outputError}, {"standstill", outputStandstill}})
	for i := range channels {
		rows = append(rows, input(fmt.Sprint("input", i+1), terminals, "The digital input has 24 V", flag(terminalInput1<<i)))
	}
	for i := range channels {
		name := fmt.Sprint("output", i+1)
		rows = append(rows,
			input(name, terminals, "The digital output is on", flag(terminalOutput1<<i)),
			setting(name+"_source", outputSource(i), "What switches it", words(sources)),
			setting(name+"_inverted", outputMode(i), "It is on while that is not active", either(outputNormal, outputInverted)),
		)
	}
	return rows
}

func remoteRows() []row {
	inputs := words(append([]word{{"none", inputNone}}, numbered("input", input1)...))
	return []row{
		setting("remote.enabled", remoteEnabled, "The digital inputs have the functions below", either(remoteLocked, remoteFree), opt.Rank(rankEnable)),
		setting("remote.zero", remoteZero, "The input whose rise zeroes", inputs),
		setting("remote.tare", remoteTare, "The input whose rise tares", inputs),
		setting("remote.follow_max", remoteFollowMax, "The input that makes `max` follow the value", inputs),
		setting("remote.follow_min", remoteFollowMin, "The input that makes `min` follow the value", inputs),
		setting("remote.hold_max", remoteHoldMax, "The input that freezes `max`", inputs),
		setting("remote.hold_min", remoteHoldMin, "The input that freezes `min`", inputs),
		setting("remote.set_bit0", code(0x2327, inputNone), "The input that gives the lower bit of the parameter set to load", inputs, opt.Locked),
		setting("remote.set_bit1", code(0x2328, inputNone), "The input that gives the upper bit", inputs, opt.Locked),
	}
}

func statusRows() []row {
	return []row{
		input("overflow.value", status, "The measured value has overflowed", flag(statusOverflow)),
		input("overflow.input", details, "The signal is beyond `bridge.range`, or the sensor is wired wrongly", flag(inputOverflow), opt.Fast(fastDetails)),
		input("overflow.converter", details, "The signal is too large for the converter", flag(converterOverflow)),
		input("overflow.gross", details, "`gross` does not fit the display", flag(grossOverflow)),
		input("overflow.net", details, "`net` does not fit the display", flag(netOverflow)),
		input("overflow.max", details, "`max` has overflowed, and needs `clear_max()`", flag(maxOverflow)),
		input("overflow.min", details, "`min` has overflowed, and needs `clear_min()`", flag(minOverflow)),
		input("overflow.negative", details, "The overflow is downwards", flag(negativeOverflow)),
		input("overflow.analog", status, "The analog output is at its limit", flag(statusAnalogOverflow)),
		input("overflow.nominal", details, "The load is beyond the nominal one; this changes no quality", flag(beyondNominal)),
	}
}

func errorRows() []row {
	count, last := readWrite(0x1003, 0, canopen.Uint8, 0), readOnly(0x1003, 1, canopen.Uint32, 0)
	return []row{
		input("errors.sensor", details, "The sensor or its sense leads are not connected", flag(sensorFault)),
		input("errors.calibration", details, "The maker's calibration is invalid", flag(calibrationLost)),
		input("errors.scaling", status, "A scaling is out of bounds", flag(statusScaling)),
		input("errors.input_scaling", details, "The input's scaling is too steep", flag(inputScaling)),
		input("errors.analog_scaling", details, "The analog output's scaling is too steep", flag(analogScaling)),
		input("errors.eeprom", status, "Its EEPROM has failed", flag(statusEEPROM)),
		input("errors.bus_off", details, "Its CAN controller has left the bus", flag(busOff)),
		input("errors.send", details, "It could not send a frame", flag(sendFault)),
		input("errors.register", readOnly(0x1001, 0, canopen.Uint8, 0), "Bit 0 is a fatal error, bit 4 one of communication, bit 7 one of the maker's", opt.Swept),
		input("errors.count", count, "Errors in its history", opt.Swept),
		input("errors.last_code", last, "Of the newest: 1000h is fatal, 8100h communication, FF00h the maker's", opt.Mask(0xFFFF), opt.Optional, opt.Swept),
		input("errors.last_detail", last, "The maker's number for its cause", opt.Mask(0xFFFF<<16), opt.Optional, opt.Swept),
		command("errors.clear", count, 0, "Empties the history"),
	}
}

func deviceRows() []row {
	return []row{
		command("save", readWrite(0x1010, 1, canopen.Uint32, 1), canopen.StoreWord, "Stores the settings in its EEPROM"),
		command("factory_reset", readWrite(0x1011, 1, canopen.Uint32, 1), canopen.RestoreWord, "Brings back the factory's settings at the next restart", opt.Locked),
		input("restarted", restarted, "It has started since `clear_restarted()`", opt.OnOff, opt.Swept),
		command("clear_restarted", restarted, 0, "Makes `restarted` false"),
		input("keypad.programming", readOnly(0x2080, 0, canopen.Uint8, 0), "Somebody has its menus open", opt.OnOff, opt.Swept),
		command("keypad.leave", writeOnly(0x2083, 0), 1, "Closes them, and shows the value"),
		setting("keypad.language", readWrite(0x2101, 0, canopen.Uint16, 1501), "Of its menus", words([]word{{"german", 1500}, {"english", 1501}})),
		input("carrier", readOnly(0x2271, 0, canopen.Uint16, 6700), "Whether it sets the carrier frequency for its neighbours, by a DIP switch",
			words([]word{{"master", 6700}, {"slave", 6701}}), opt.Once),
		input("identity.model", text(0x1008, "MP55 simulator"), "Its name", opt.Once),
		input("identity.hardware", text(0x1009, "1.00"), "The version of its hardware", opt.Once),
		input("identity.software", text(0x100A, "1.00"), "The version of its software", opt.Once),
		input("identity.serial", text(0x2082, "000000004711"), "Its serial number", opt.Once),
		input("identity.type", readOnly(0x1000, 0, canopen.Uint32, 0), "Its CANopen device type", opt.Once),
	}
}

func busRows() []row {
	return []row{
		input("can.node", nodeNumber, "Its node number, which only the keypad sets", opt.Once),
		setting("can.bitrate", bitrate, "Its bit rate", opt.OneOf(scan.Int, bitrates, bitrateCodes), opt.Unit("bit/s"), opt.Locked),
	}
}
