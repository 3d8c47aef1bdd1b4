package anymodbus

import (
	_ "embed"

	"takt/devices/model"
)

//go:embed keys.md
var keysPage string

var page = model.Page{
	Intro: "The project lists the tags, and no Go code is needed. On a `tcp` bus the protocol is Modbus TCP, unless `protocol` names " +
		"a serial framing, for a server that passes bytes through. On a `serial` bus it is RTU.",
	Example: `rio:
  model: modbus
  bus: line
  address: 1
  tags:
    start: {discrete: 0}
    di: {discrete: 8, count: 8, invert: true}
    valve: {coil: 3, kind: output}
    temp: {input: 4, type: int16, scale: 0.1, unit: °C}
    ready: {input: 5, bit: 3}
    speed: {holding: 100, type: float32, order: cdab, kind: output, min: 0, max: 1500}
    ramp.time: {holding: 200, kind: setting, scale: 0.01, unit: s}
    restart: {holding: 300, kind: command, value: 0xA5}`,
	Keys: keysPage,
	Notes: []string{
		"Neighbouring inputs and outputs are read in one request, and no value is ever split between two.",
		"A NaN, an infinity, and a 64-bit integer beyond ±2^53 are `bad`. So are all tags of a request that the device answers with an exception.",
		"In plant.lua each tag is a pin: the plant sets inputs, and reads outputs and settings. A command's pin counts its calls.",
	},
	IfPCDies: "Outputs stay as they were last written, unless the device has a communication watchdog. Turn that on; a tag of the kind `setting` can do it.",
}
