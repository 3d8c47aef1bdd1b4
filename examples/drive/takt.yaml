# A slide that carries a part to three stations, on a CiA 402 drive in profile position mode.
# The drive counts in µm, and has an absolute encoder, so it needs no homing.
cycle: 10ms

programs:
  - slide.lua

buses:
  can: {socketcan: can0, bitrate: 500000, heartbeat: 250ms}

devices:
  drive:
    model: canopen
    bus: can
    address: 2
    eds: drive.eds
    pdo: sync
    tags:
      # Outputs fill the RPDOs in this order. These two share the first, so they arrive together.
      control: {object: 6040h, kind: output}
      target: {object: 607Ah, kind: output, scale: 0.001, unit: mm, min: 0, max: 400}
      status: {object: 6041h}
      position: {object: 6064h, scale: 0.001, unit: mm}
      active_mode: {object: 6061h}
      start_button: {object: 60FDh, bit: 16}
      pause_switch: {object: 60FDh, bit: 17}
      reset_button: {object: 60FDh, bit: 18}
      mode: {object: 6060h, kind: setting}
      speed: {object: 6081h, kind: setting, scale: 0.001, unit: mm/s}
    settings:
      mode: 1 # profile position
      speed: 250
    safe:
      control: 2 # quick stop: the drive brakes, and then switches its power stage off
      target: hold # 0 would be a place to go to

memory:
  parts: {type: int}
