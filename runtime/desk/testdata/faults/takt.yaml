programs:
  - early.lua
  - oil-pump.lua
  - late.lua
buses: {gw: {tcp: "192.0.2.1:502"}}
devices:
  rio: {model: modbus, bus: gw, address: 1, tags: {valve: {coil: 1, kind: output}}}
memory:
  jam: {type: bool}
  ready: {type: bool, safe: false}
  speed: {type: real, safe: 1.5}
  done: {type: bool, safe: hold}
  jog: {type: bool, safe: false}
