cycle: 200ms
programs: [closures.lua, metatables.lua, errors.lua, calls.lua, strings.lua, numbers.lua]
limits: {watchdog: 60s}
memory:
  sum: {type: real}
  zero: {type: real}
  random: {type: real}
  text: {type: text}
