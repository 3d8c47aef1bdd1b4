# A machine for peers/panel.mjs. No program reads the device, so a starved simulator faults none.
cycle: 20ms
programs: [main.lua]
buses:
  net: {tcp: "192.0.2.10:502"}
devices:
  rio:
    model: modbus
    bus: net
    address: 1
    tags:
      level: {input: 0, unit: "%", invalid: [0xFFFF]}
      valve: {coil: 0, kind: output}
      break_sensor: {coil: 1, kind: output}
      unplug: {coil: 2, kind: output}
types:
  recipe:
    name: {type: text}
    kg: {type: real, count: 4, unit: kg, min: 0, max: 250}
logs:
  notes: {note: text, target: real}
archive: {tags: [mem.target]}
memory:
  target: {type: real, unit: kN, min: 5, max: 50, initial: 10}
  grade: {type: enum, choices: [fine, coarse]}
  note: {type: text}
  recipes: {type: recipe, count: 3}
  trouble: {type: bool}
  jog: {type: bool}
  jogs: {type: int, help: How often the jog has begun}
  jogged: {type: real, help: For how long it has been true}
  mark: {type: bool, help: The test has just done what must end the jog}
  overrun: {type: real, help: For how long the jog went on after the mark}
