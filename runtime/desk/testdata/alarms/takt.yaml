programs: [oil.lua, water.lua]
memory:
  oil: {type: real}
  water: {type: real}
  horn: {type: bool}
