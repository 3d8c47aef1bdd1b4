cycle: 200ms
programs: [main.lua]
limits: {memory: 1MiB, watchdog: 60s}
