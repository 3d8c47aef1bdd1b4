local PAUSE = 0.8 -- s between parts
local TIMEOUT = 3 -- s for the way down

local strokes = 0
local verdict = "good"
local stuck = alarm("The ram did not reach the seat")

local stroke = steps {
  waiting = function(t)
    local box_full = counter.value >= counter.limit1.level
    if t >= PAUSE and ram.cam1.active and mem.ready and not box_full then return "pressing" end
  end,
  pressing = {
    enter = function()
      verdict = "unseen"
      cell.tare()
    end,
    run = function(t)
      if ram.cam2.active then -- the window
        if cell.threshold1.active then verdict = "loose" end
        if cell.threshold2.active then verdict = "tight" end
        if verdict == "unseen" then verdict = "good" end
      end
      if t > TIMEOUT then verdict = "stuck" end
      if ram.cam3.active or t > TIMEOUT then return "returning" end
    end,
  },
  returning = {
    enter = function()
      strokes, mem.parts = strokes + 1, mem.parts + 1
      if verdict ~= "good" then mem.rejects = mem.rejects + 1 end
      print(("part %d: %s, %.1f kN at %.1f mm"):format(mem.parts, verdict, cell.net, ram.position / 100))
    end,
    run = function()
      if ram.cam1.active then return "waiting" end
    end,
  },
}

function scan(dt)
  if sys.first_scan then stroke.step, stroke.restart = "waiting", true end
  local step = stroke()
  stuck(verdict == "stuck")
  meter.setpoint1.manual, meter.setpoint3.manual = true, true
  meter.setpoint1.output = step == "pressing"
  meter.setpoint3.output = step == "returning" and verdict == "good"
end
