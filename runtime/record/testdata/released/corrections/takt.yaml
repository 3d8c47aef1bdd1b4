cycle: 200ms
programs: [heater.lua, sequence.lua]
limits: {watchdog: 60s}
memory:
  power: {type: real}
  clamped: {type: bool}
