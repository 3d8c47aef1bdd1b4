cycle: 1s
timezone: Europe/Paris
programs: [main.lua]
memory:
  shifts: {type: int}
  nights: {type: int}
  kept: {type: int}
  stamp: {type: int}
  broken: {type: bool}
