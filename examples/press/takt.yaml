# A press-fit station. A ram pushes a bearing into its housing; the force on the way tells a good fit
# from a loose or a tight one.
cycle: 10ms

programs:
  - {file: recipe.lua, every: 100ms} # loads the instruments
  - {file: hydraulics.lua, every: 100ms} # watches the power unit
  - press.lua # strokes, and judges

buses:
  can: {socketcan: can0, bitrate: 500000}
  line: {serial: /dev/ttyUSB0, baud: 38400, format: 8N1}
  panel: {serial: /dev/ttyUSB1, baud: 19200, format: 8N1} # Modbus RTU and ISO 1745 share it

devices:
  cell: # force
    model: mp55
    bus: can
    address: 3
    unit: kN
    settings:
      threshold1: {source: net, direction: below, hysteresis: 0, enabled: true} # too loose
      threshold2: {source: net, direction: above, hysteresis: 0, enabled: true} # too tight
      threshold3: {source: net, direction: above, hysteresis: 5, enabled: true} # overload
      output1_source: threshold3 # in series with the ram's valve, so it acts with or without the PC
      output1_inverted: true

  ram: # position, in hundredths of a millimetre from the top
    model: rm9000
    bus: can
    address: 32
    settings:
      scaling: {enabled: true, steps_per_turn: 4000, total_steps: 16000}
      cam1: {low: 0, high: 200, enabled: true} # at the top
      cam2: {enabled: true} # where the force is judged
      cam3: {high: 10000, enabled: true} # seated

  meter: # oil pressure and temperature, and four relays
    model: paxdp
    bus: line
    address: 247
    protocol: modbus-rtu
    units: {a: bar, b: °C, setpoint2: bar}
    settings:
      a: {range: current, decimals: 1, point1: {input: 4, display: 0}, point2: {input: 20, display: 250}}
      b: {range: current, decimals: 1, point1: {input: 4, display: 0}, point2: {input: 20, display: 120}}
      setpoint2: {source: a, action: high, hysteresis: 5} # opens the relief valve
    safe:
      setpoint1: {output: false, manual: true} # the ram's valve; a spring returns the ram
      setpoint3: {output: false, manual: true} # the gate for good parts

  motor: # the pump's current, behind a 100/5 A transformer
    model: ca2150e
    bus: panel
    address: 3 # not 1 or 2: ISO 1745 frames begin with those bytes, and this meter would answer them
    units: {value: A, input: A}
    settings:
      input: {range: 5a, coupling: ac}
      decimals: 1
      point1: {input: 0, display: 0}
      point2: {input: 5, display: 100}
      setpoint1: {enabled: true, action: high, mode: delay, on_delay: 1}

  counter: # a light barrier behind the gate
    model: cm3001
    bus: panel
    address: 2
    unit: parts
    settings:
      decimals: 0
      input1.action: 2 # the packer's button zeroes the count
      limit1: {source: 1, mode: 1} # lights the lamp for a full box

# What the programs call the instruments' tags.
signals:
  valve: {open: meter.setpoint1.output, remote: meter.setpoint1.manual} # sends the ram down
  gate: {open: meter.setpoint3.output, remote: meter.setpoint3.manual} # lets a good part through
  ram_is: {up: ram.cam1.active, in_window: ram.cam2.active, seated: ram.cam3.active}
  window: {from: ram.cam2.low, to: ram.cam2.high}
  seat: {from: ram.cam3.low}
  fit: {loose: cell.threshold1.active, tight: cell.threshold2.active}
  limit: {loose: cell.threshold1.level, tight: cell.threshold2.level, overload: cell.threshold3.level}
  oil: {pressure: meter.a.value, temperature: meter.b.value, relief: meter.setpoint2.level}
  pump: {overloaded: motor.setpoint1.active, most_amps: motor.setpoint1.level}
  box: {parts: counter.value, size: counter.limit1.level}

logs:
  parts: {number: int, recipe: text, verdict: text, force: {type: real, unit: kN}}

archive:
  tags: [oil.temperature, oil.pressure, cell.net, mem.last.force, mem.parts, mem.rejects]

types:
  kN: {type: real, unit: kN, min: 0, max: 50}
  mm: {type: int, unit: mm, min: 0, max: 60} # from the top of the stroke
  fitting:
    name: {type: text}
    loose: {type: kN, help: With less force the fit is too loose}
    tight: {type: kN, help: With more force the fit is too tight}
    overload: {type: kN, help: The ram stops at this force}
    from: {type: mm, help: The force is judged from here}
    to: {type: mm, help: The force is judged up to here}
    seated: {type: mm, help: The ram returns here}
    relief: {type: int, unit: bar, min: 100, max: 240, help: The relief valve opens}
    amps: {type: int, unit: A, min: 10, max: 80, help: The most that the pump may draw}
    per_box: {type: int, min: 1, max: 500, help: The parts in a full box}

memory:
  recipe: {type: enum, choices: [small, large], retain: true, help: "Small uses recipe 1, and large uses recipe 2"}
  recipes:
    type: fitting
    count: 2
    retain: true
    initial:
      - {name: Small 6204, loose: 6, tight: 14, overload: 30, from: 38, to: 42, seated: 48, relief: 180, amps: 45, per_box: 12}
      - {name: Large 6206, loose: 9, tight: 20, overload: 40, from: 40, to: 46, seated: 52, relief: 220, amps: 55, per_box: 8}
  mode: {type: enum, choices: [auto, manual], retain: true, help: "In manual, the ram moves only while you jog it"}
  jog: {type: bool}
  last.verdict: {type: enum, choices: [none, good, loose, tight, unseen, stuck]}
  last.force: {type: real, unit: kN, help: The greatest force where it is judged}
  last.points: {type: int, help: How many points the curve of force against travel has}
  last.curve.travel: {type: real, count: 30, unit: mm}
  last.curve.force: {type: real, count: 30, unit: kN}
  parts: {type: int, retain: true, help: "Parts pressed, good or not"}
  rejects: {type: int, retain: true}
  ready: {type: bool, safe: false, help: The hydraulics are fit for a stroke}
