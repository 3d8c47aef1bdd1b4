# A batching plant. Four tanks dose their ingredients into a mixer, by one of ten recipes.
cycle: 20ms
timezone: Europe/Paris
programs:
  - batch.lua
  - {file: tank.lua, name: water, tags: {tank: "tanks[1]", dose: "mem.doses[1]"}, with: {REFILL_TIME: 30}}
  - {file: tank.lua, name: syrup, tags: {tank: "tanks[2]", dose: "mem.doses[2]"}, with: {REFILL_TIME: 90}}
  - {file: tank.lua, name: juice, tags: {tank: "tanks[3]", dose: "mem.doses[3]"}, with: {REFILL_TIME: 60}}
  - {file: tank.lua, name: acid, tags: {tank: "tanks[4]", dose: "mem.doses[4]"}, with: {REFILL_TIME: 60}}
  - {file: shifts.lua, every: 1s}

buses:
  net: {tcp: "192.0.2.10:502"}
devices:
  rio:
    model: modbus
    bus: net
    address: 1
    tags:
      di: {discrete: 0, count: 9}
      abort: {discrete: 9, invert: true} # a break contact, so a cut wire aborts too
      out: {coil: 0, count: 10, kind: output}
      flow: {input: 0, count: 4, scale: 0.01, unit: kg/s}
      weight: {input: 4, type: int16, scale: 0.1, unit: kg}
  drive: {model: modbus, bus: net, address: 2, profile: profiles/drive.yaml}
signals:
  tanks:
    - {low: "rio.di[1]", high: "rio.di[2]", inlet: "rio.out[1]", outlet: "rio.out[2]", flow: "rio.flow[1]"}
    - {low: "rio.di[3]", high: "rio.di[4]", inlet: "rio.out[3]", outlet: "rio.out[4]", flow: "rio.flow[2]"}
    - {low: "rio.di[5]", high: "rio.di[6]", inlet: "rio.out[5]", outlet: "rio.out[6]", flow: "rio.flow[3]"}
    - {low: "rio.di[7]", high: "rio.di[8]", inlet: "rio.out[7]", outlet: "rio.out[8]", flow: "rio.flow[4]"}
  mixer: {weight: rio.weight, outlet: "rio.out[9]", drain: "rio.out[10]", stirrer: drive}
  buttons: {start: "rio.di[9]", abort: rio.abort}

types:
  recipe:
    name: {type: text}
    kg: {type: real, count: 4, unit: kg, min: 0, max: 250}
    speed: {type: int, unit: rpm, min: 50, max: 600, initial: 200}
    time: {type: real, unit: s, min: 0, max: 3600, help: How long it is stirred}
  dose:
    target: {type: real, unit: kg}
    run: {type: bool, safe: false, help: The sequence lets the tank dose}
    kg: {type: real, unit: kg, help: Dosed so far}
    ok: {type: bool, safe: false, help: The tank can dose}
  tally: {batches: {type: int}, kg: {type: real, unit: kg}}
memory:
  recipes:
    type: recipe
    count: 10
    retain: true
    initial: [{name: Lemonade, kg: [24, 8, 5, 0.5], time: 4}, {name: Orange, kg: [20, 6, 14, 0.2], time: 6}]
  selected: {type: int, min: 1, max: 10, retain: true, help: The recipe of the next batch}
  request: {type: enum, choices: [none, start, hold, resume, abort], help: What the operator asks for}
  batch.recipe: {type: recipe, help: A copy that stays the same during the batch}
  batch.step: {type: enum, choices: [idle, dosing, mixing, emptying, aborted, draining]}
  batch.held: {type: bool}
  doses: {type: dose, count: 4}
  total: {type: tally, retain: true}
  shift.now: {type: tally}
  shift.last: {type: tally, retain: true}
  shift.before: {type: tally, retain: true, help: The total when this shift began}
  shift.stamps: {type: int, count: 3, retain: true}
logs:
  batches: {number: int, recipe: text, weight: {type: real, unit: kg}}
archive: {tags: [mixer.weight, "tanks[*].flow", mem.batch.step, mem.total]}
