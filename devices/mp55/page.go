package mp55

import "takt/devices/model"

var page = model.Page{
	Intro: "An amplifier for one strain gauge bridge or inductive sensor, with four thresholds, peak memories, four digital inputs, four digital outputs and an analog output. " +
		"It runs at 10 kbit/s to 1 Mbit/s. Set its address, its unit and its decimal point at the keypad, and give the same address and `unit` in the project.",
	Example: "cell:\n  model: mp55\n  bus: can\n  address: 3\n  unit: kN\n  settings:\n    sensor: {sensitivity: 2, nominal: 20}\n" +
		"    threshold1: {source: net, direction: above, level: 12.5, hysteresis: 0.5, enabled: true}",
	Notes: []string{
		"`net` and the thresholds' `active` come in the amplifier's own PDO, every cycle or every `poll`. `gross` and the detailed status come in the second PDO, on SYNC, " +
			"or by SDO if the amplifier refuses that. All else goes by SDO. Settings are written while the PDOs flow, so a program may change a threshold at any time.",
		"The keypad or another parameter set can change what the first PDO carries, and the frame does not show it. Takt keeps reading that choice in the background, " +
			"some 25 times a second for a lone amplifier, and reconnects to put it back. Until it notices, `net` is wrong. Lock the keypad's CAN menu on a running machine.",
		"An overdriven input, a sensor fault, a lost calibration or a scaling error makes the values, the thresholds' `active` and `standstill.active` `bad`. " +
			"A value that only overflows the display is `bad` with those that follow from it, and a peak stays so until it is cleared. `overflow.*` and `errors.*` stay `good`, and say why.",
		"Settings are lost with the power unless they are saved. Takt puts back those that the project lists or a program assigned, and never saves by itself, " +
			"so changing them wears nothing. Call `save()` once after commissioning, and not from a cyclic program.",
		"`zero_value` and `tare_value` are not put back. They outlive a restart if `zero_storage` or `tare_storage` is `permanent`, but each `zero()` or `tare()` " +
			"then uses one of the EEPROM's 100,000 writes, and Takt raises an alarm if they come too often. Choose `volatile` for a machine that tares for every part.",
		"`sensor.*` and `calibration.*` describe the same line, and a write to one changes the other. List only one of the two groups.",
		"`output1` to `output4` can only be read: the amplifier switches them by `output1_source` and so on.",
		"After power-up it tests itself for about 15 s. It is offline meanwhile, and its digital outputs are at 0 V, inverted or not. It has node guarding, and no heartbeat.",
		"The simulator's sensor gives 2 mV/V at a load of 100, into a range of 3 mV/V. Its filter is of the first order, whatever `filter.type` says. " +
			"It has no parameter sets, menus or error history, and of the integer objects only the tare. Its factory settings are made up.",
	},
	IfPCDies: "The amplifier goes on measuring, and its thresholds, digital outputs and analog output follow the settings that it holds. " +
		"`hold_max` and `hold_min` stay as they were. If it then loses its power too, it starts with the settings that were last saved.",
	LeftOut: []string{
		"2000h to 2006h, 2140h to 2143h, 2150h, 2151h, 2160h, 2161h, 2180h, 2181h, 2185h, 21A1h, 21D0h to 21D3h, 22x6h, 22x7h and 2262h: " +
			"the integer forms of values that are tags by their float objects, 1000h higher. They depend on the decimal point.",
		"2103h to 212Fh, which hold the password, the keypad's locks, the parameter sets, the decimal point, the display's step and the unit: " +
			"their indices, sub-indices or types are lost from the manual. Set them at the keypad.",
		"2218h, 2228h, 2238h, 2248h, and bits 4 and 8 to 11 of 2011h: the thresholds' states and the analog overflow, which are tags by 2010h.",
		"2410h, 2411h and 2412h: the first PDO's content, period and format, which the driver sets.",
		"2630h, the control word, and the receive PDOs 1400h, 1401h, 1600h and 1601h: each of its bits has a tag by an object of its own, whose write the amplifier confirms.",
		"100Ch, 100Dh, 1800h, 1801h, 1A00h and 1A01h: node guarding and the transmit PDOs, which the driver sets.",
		"1005h, 100Eh, 100Fh, 1012h, 1014h and 1200h: the identifiers and the count of the standard's services. Takt needs the usual ones.",
		"Sub-index 2 of 1010h and 1011h: by the standard, it saves or resets only the communication objects, which the driver sets at each connection.",
		"Sub-indices 2 to 7 of 1003h: the older errors. The event log has each emergency message, with its time.",
	},
	ToConfirm: []string{
		"Source 204 is `max` and 205 is `min`, as for the analog output and the PDO. The thresholds' rows have them the other way round. Check this before a threshold watches a peak.",
		"2020h has the outputs in bits 0 to 3 and the inputs in bits 4 to 7; an English edition has the reverse. An output's bit shows the terminal, after inversion.",
		"A write by SDO stays in RAM. If it reaches the EEPROM, a program that keeps changing a level wears that out, with no alarm.",
		"`save()` and `factory_reset()` cover all settings, as sub-index 1 does in the standard, though the manual names only those of communication. If not, save at the keypad.",
		"A float setting reads back as it was written. If the amplifier rounds it to the display, a finer value raises an alarm; round it in the program.",
		"Example 2 sends 03BBh, which is 100 Hz, and calls it 200 Hz. Takt follows the table, where 200 Hz is 03BEh.",
		"A read is answered with 42h in the description, and with 43h in the example. Takt accepts both.",
		"With 2412h at float, the first PDO still has five bytes, and transmission type 254 or 255 sends it at the period in 2411h. The second PDO can be mapped while 2410h is `net`.",
		"An overflow is sent as ±1,000,000 in a float too; such a value is `bad` whatever the status says. Bit 0 of 2010h covers `net`, and its bit 2 only the input's scaling. " +
			"A negative overflow spoils all values, and a load beyond the nominal one none.",
		"A threshold switches on at its level, and the hysteresis lies on the inactive side. Delays count whole milliseconds, though the keypad shows tenths.",
		"`sensor.sensitivity` and `sensor.nominal` count from the sensor's zero point. The ranges of levels and delays are not given; those above are the widest that could apply.",
		"`clear_max()` ends `follow_max()`, and likewise for `min`. 0 releases `hold_max` and `hold_min`. `peaks.enabled` is off with 2, and not 0.",
		"`bridge.type` is at 2130h:01, judging by its neighbours; it is `bad` if not. The menus have French, for which no code is given; `keypad.language` is then `bad`.",
		"When a new `can.bitrate` takes effect is not stated. A parameter set may hold an address and a bit rate, so the inputs that load one are for commissioning only.",
	},
}
