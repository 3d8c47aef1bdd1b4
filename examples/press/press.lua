local PAUSE = 0.8 -- s between parts
local TIMEOUT = 3 -- s for the way down
local SPACING = 2 -- mm between the points of the curve

local strokes = 0
local verdict = "good"
local peak, travel, force = 0, {}, {} -- of this stroke
local stuck = alarm("The ram did not reach the seat")

local function add_to_curve()
  local mm, n = ram.position / 100, #travel
  if n < #mem.last.curve.travel and (n == 0 or mm >= travel[n] + SPACING or ram_is.seated) then
    travel[n + 1], force[n + 1] = mm, cell.net
  end
end

local stroke = steps {
  waiting = function(t)
    if mem.mode == "manual" then return end
    local box_full = box.parts >= box.size
    if t >= PAUSE and ram_is.up and mem.ready and not box_full then return "pressing" end
  end,
  pressing = {
    enter = function()
      verdict, peak, travel, force = "unseen", 0, {}, {}
      cell.tare()
    end,
    run = function(t)
      if ram_is.in_window then
        peak = math.max(peak, cell.net)
        if fit.loose then verdict = "loose" end
        if fit.tight then verdict = "tight" end
        if verdict == "unseen" then verdict = "good" end
      end
      add_to_curve()
      if t > TIMEOUT then verdict = "stuck" end
      if ram_is.seated or t > TIMEOUT then return "returning" end
    end,
  },
  returning = {
    enter = function()
      strokes, mem.parts = strokes + 1, mem.parts + 1
      if verdict ~= "good" then mem.rejects = mem.rejects + 1 end
      mem.last = { verdict = verdict, force = peak, points = #travel, curve = { travel = travel, force = force } }
      logs.parts { number = mem.parts, recipe = mem.recipe, verdict = verdict, force = peak }
      print(("part %d: %s, %.1f kN at %.1f mm"):format(mem.parts, verdict, cell.net, ram.position / 100))
    end,
    run = function()
      if ram_is.up then return "waiting" end
    end,
  },
}

function scan(dt)
  if sys.first_scan then stroke.step, stroke.restart = "waiting", true end
  local step = stroke()
  stuck(verdict == "stuck")
  valve.remote, gate.remote = true, true -- the meter leaves these two relays to the program
  local jogging = step == "waiting" and mem.mode == "manual" and mem.jog and mem.ready
  valve.open = step == "pressing" or jogging
  gate.open = step == "returning" and verdict == "good"
end
