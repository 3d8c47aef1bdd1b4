cycle: 200ms
programs: [few.lua, many.lua, holes.lua]
limits: {watchdog: 60s}
