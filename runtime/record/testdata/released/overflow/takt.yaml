cycle: 200ms
programs: [main.lua]
limits: {watchdog: 60s}
