local STATIONS = { 120, 310, 0 } -- mm
local DWELL = 0.2 -- seconds at each

local axis = require("cia402").axis { window = 0.05 }
local started, reset_pressed = r_trig(), r_trig()
local trouble = alarm { message = "the slide has stopped; check the drive, and press reset" }
local start, station = false, 1

local job = steps {
  idle = function()
    station = 1
    if start then return "enabling" end
  end,
  enabling = function()
    if axis.ready then return "moving" end
  end,
  moving = {
    enter = function() axis:move_to(STATIONS[station]) end,
    run = function()
      if axis.arrived then return "working" end
    end,
  },
  working = function(t)
    if t < DWELL then return end
    station = station + 1
    if STATIONS[station] then return "moving" end
    mem.parts = mem.parts + 1
    print("part", mem.parts, "is done")
    return "idle"
  end,
}

function scan(dt)
  -- After a stop or an error, only a new press of the button moves the slide.
  start = started(drive.start_button) and not sys.first_scan
  if sys.first_scan or axis.error then job.step, start = "idle", false end
  job.restart = sys.first_scan
  if reset_pressed(drive.reset_button) then axis:reset() end

  axis.enable = job() ~= "idle"
  axis.halt = drive.pause_switch
  drive.control, drive.target = axis:update(dt, drive.status, drive.position, drive.active_mode)
  trouble(axis.error ~= nil)
end
