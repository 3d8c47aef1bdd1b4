# A frequency drive.
model: modbus
poll: 100ms
tags:
  run: {coil: 0, kind: output}
  running: {discrete: 0}
  speed: {holding: 0, kind: output, unit: rpm, min: 0, max: 600}
