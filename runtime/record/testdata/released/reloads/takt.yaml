cycle: 200ms
programs: [machine.lua, blocks.lua]
limits: {watchdog: 60s}
memory:
  start: {type: bool}
  level: {type: real}
  parts: {type: int}
  step: {type: text}
