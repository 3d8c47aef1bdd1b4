cycle: 200ms
programs: [arithmetic.lua, strings.lua, tables.lua, tags.lua, protected.lua, calls.lua, constants.lua]
limits: {instructions: 5000, watchdog: 60s}
memory:
  input: {type: int, initial: 3}
  rounds: {type: int}
