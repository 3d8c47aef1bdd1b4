package ca2150e

import "takt/devices/model"

var page = model.Page{
	Intro: "A panel meter for AC or DC voltage and current, with cards for up to four setpoint outputs and an analog output. " +
		"Choose Modbus at its keypad first. It runs at 1200 to 19200 baud, and at 8N1 only.",
	Example: "amps:\n  model: ca2150e\n  bus: line\n  address: 1\n  units: {value: A}\n  settings:\n" +
		"    input: {range: 5a, coupling: ac}\n    decimals: 1\n    point2: {input: 5, display: 100}\n" +
		"    setpoint1: {enabled: true, action: high, level: 80, mode: delay, on_delay: 2}",
	Notes: []string{
		"Values and levels follow `decimals`. A level is rounded to them, and must fit ±19999 counts of the last digit. " +
			"When the decimal point moves, the levels that Takt keeps are written again.",
		"Each poll is two requests, one for the values and one for the decimal point, so a point that is moved at the keypad " +
			"never gives a wrong value. The meter waits `serial.delay` before each reply.",
		"Out of range, `value` is `bad`, and so is `peak` or `valley`, whichever lies on that side. So is any setting whose bytes make no sense.",
		"A setpoint stores one number, which `mode` makes its `hysteresis` or its `on_delay`. The other reads 0, and takes nothing else. " +
			"A change of `mode` keeps the digits, so set the number after it.",
		"Settings are written one at a time, and the meter measures and switches meanwhile. After a change of the scaling, reset the peak and the valley.",
		"Two settings can share a register. Each write reads the other one first, and sends it back unchanged.",
		"The meter answers a damaged request with exception 2. That counts as a lost frame, and the request is sent again.",
		"It takes any frame that begins with its address for such a request, also one of another protocol, and its answer then garbles the line. " +
			"So on a shared line, avoid the addresses 1 and 2 beside ISO 1745, and 58 beside Modbus ASCII. Beside RLC, avoid 32, 42, 48 to 57, 78, 82, 84 and 86. " +
			"`takt check` [warns](../project.md#warnings) of an address that clashes.",
		"`modbus-tcp` is for a meter behind a gateway.",
		"The simulator starts as a 600 V DC voltmeter with four setpoints and the analog card. Each step of its filter adds 0.1 s to the time constant. " +
			"It stores the settings of the display, the locks and the logic inputs, but does not act on them.",
	},
	IfPCDies: "The controller drives none of the meter's outputs. The setpoints and the analog output go on by the settings that were last written.",
	LeftOut: []string{
		"Bytes 108 to 117: reserved.",
		"Byte 118, byte 149, bits 6 and 7 of byte 36, and bits 5 to 7 of byte 37: unused.",
	},
	ToConfirm: []string{
		"The measured values are 16-bit integers, as in the manual's examples and tables, though its text speaks of floats.",
		"The manual gives `point1.input` and `point2.input` no decimal point. They are taken to have as many decimals as fit the range: " +
			"600.0, 199.99, 19.999 and 1.9999 V; 5.000, 1.0000 and 0.19999 A; 100.00, 60.00 and 50.00 mV. Compare them with the keypad once.",
		"Nor has a delay a unit. It is taken as tenths of a second up to 99.9 s, for going on and for going off, as on the maker's µDIGI2-E. " +
			"A hysteresis lies below a high level and above a low one, as it does there.",
		"The first of a number's five bytes is its highest digit, whichever way the manual counts them. In byte 103 it has the same codes as in the others.",
		"The logic functions run from 0 to 16. The manual does not say what they do, so they stay numbers.",
		"The lock that the manual calls TOTAL locks every menu, and the eco time is the wait before the display saves power.",
		"A write takes effect at once, and is stored without a further command. That includes a new address, baud rate or protocol.",
		"A read of 28 registers is not too long, and a reply begins within 150 ms, after a write too.",
		"A reset sets the peak or the valley to the present value, and so does a restart. After an over-range they hold the end of the range, and are `good` again.",
		"The setpoints and the analog output follow the filtered and rounded value, during a hold too. An output whose card is missing cannot be told from one that is fitted.",
		"The meter also answers another device's reply that begins with its address, but not a single byte such as ACK or NAK.",
		"The manual gives no factory settings. Address 1 is that of its examples.",
	},
}
