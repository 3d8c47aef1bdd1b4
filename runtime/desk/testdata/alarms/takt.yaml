programs:
  - oil.lua
  - water.lua
  - {file: tank.lua, name: tank1, with: {FULL: 1}}
  - {file: tank.lua, name: tank2, with: {FULL: 2}}
memory:
  oil: {type: real}
  water: {type: real}
  level: {type: real}
  horn: {type: bool}
