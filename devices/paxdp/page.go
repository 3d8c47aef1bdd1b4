package paxdp

import "takt/devices/model"

var page = model.Page{
	Intro: "A panel meter with two process inputs, a calculation on them, a totalizer, and cards for up to four " +
		"setpoint outputs and an analog output. It leaves the factory on Modbus ASCII at 38400 baud, 8N1, address 247.",
	Example: "meter:\n  model: paxdp\n  bus: line\n  address: 247\n  protocol: modbus-rtu\n  units: {a: bar, b: °C}\n" +
		"  settings: {a.range: current, a.decimals: 1, setpoint1.source: a, setpoint1.action: high}\n" +
		"  safe: {setpoint1.output: false, setpoint1.manual: true}",
	Notes: []string{
		"Values follow the meter's decimal points. A level, a hysteresis, a peak and the analog span take those of their source. " +
			"A level is rounded to them, and must fit -19999 to 99999 counts of the last digit. When a decimal point moves, " +
			"the levels that Takt keeps are written again.",
		"`total.low_cut` has the decimals of the value that `total.source` names, and not `total.decimals`. " +
			"With `total.source: a` and `a.decimals: 1`, it runs from -1999.9 to 9999.9.",
		"The meter has two lists of the four levels, A and B. A user input whose action is `switch_list` chooses list B while it is active, " +
			"and a key with that action changes the list at each press. `level` is that of the list in use, and no tag tells which list that is. " +
			"After a switch, Takt therefore writes a level that it keeps into the other list too. " +
			"Either enter both lists at the keypad and keep no level, or leave out `switch_list` and choose the levels in a program.",
		"Only setpoints 2 and 4 have the deviation and band actions. `total_low` and `total_high` need the source `total`, which allows no other action.",
		"With 7 data bits and no parity, the meter uses two stop bits, so the bus needs `format: 7N2`.",
		"`takt check` [warns](../project.md#warnings) of `switch_list` with a kept level, of an action that the setpoint cannot have, and of 7N1. " +
			"It cannot see what was set at the keypad.",
		"A decimal point that is moved at the keypad is noticed by the background reads, within a few seconds at 19200 baud. " +
			"Until then that value is wrong by a power of ten, so set `access.code` on a running machine. RLC has no such gap.",
		"An input that is over or under its range is `bad`, and so are `calc.value` and the peaks that follow it.",
		"`output` acts only while `manual` is true. Takt sends it again whenever `manual` goes true, and before `manual` when going safe. " +
			"The default safe state, `manual` false, hands the relay back to the meter. To hold it off, list both under `safe:`, " +
			"and assign `manual = false` in the program, or it stays off after the next start.",
		"RLC reaches only the tags with an RLC letter below; using another is a check error. It has no checksum, and does not confirm commands.",
		"`modbus-tcp` is for a meter behind a gateway.",
		"The simulator has four setpoints and the analog card. It stores the settings of the keys, the user inputs and the display, but does not act on them.",
	},
	IfPCDies: "The meter has no watchdog. An output in manual stays as it was last written; one that the meter drives goes on switching by its settings.",
	LeftOut: []string{
		"40108 and 40208: reserved.",
		"40501 and 40502: factory service.",
		"41101 to 41116: reserved for the maker's software.",
		"The request limits and the count of reserved registers in the identity: fixed numbers.",
		"The mirror at 30001: the same values.",
		"RLC's `P`: it only bundles values that are tags.",
	},
	ToConfirm: []string{
		"40009 is the minimum, though it is printed as the maximum. 40007 to 40012 and 40029 to 40032 are writable, which the resets and the tares over Modbus rely on.",
		"40101 runs from 0 to 3, and parity 2 is odd.",
		"40311 to 40316 assign A, B, calc, max, min and total to the displays.",
		"The order of `calc.formula` and of the actions is as in the table above. Unbalanced hysteresis lies below a high level and above a low one.",
		"`calc.constant` has the result's decimals where it is added, and none where it multiplies or divides.",
		"A setpoint without a source has input A's decimals. With `total_high`, its level counts the total's upper four digits.",
		"`total.low_cut` is compared with the source, and so has its decimals. 40013 to 40020 hold the levels of the list in use.",
		"`active` is the output after `inverted` has been applied.",
		"The FC08 request carries four zero bytes, and the identity's version is in BCD.",
		"Over RLC: input B's absolute value is register H; `NSTA*` in the manual is `N5TA*`; a value out of range reads `OLOL`, `ULUL`, dots, or has a leading `*`.",
	},
}
