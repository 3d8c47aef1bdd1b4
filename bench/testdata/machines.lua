-- State machines: 60 drilling stations. The mode is a chain of ifs, and the sequence a table of functions.
local sequence = {}
function sequence.idle(s) if s.part then return "clamp" end end
function sequence.clamp(s)
  s.clamped = true
  if s.time >= 0.01 then return "drill" end
end
function sequence.drill(s, dt)
  s.depth = s.depth + s.feed * dt
  if s.depth >= 12 then return "dwell" end
end
function sequence.dwell(s) if s.time >= 0.005 then return "retract" end end
function sequence.retract(s, dt)
  s.depth = math.max(0, s.depth - 900 * dt)
  if s.depth == 0 then return "release" end
end
function sequence.release(s)
  s.clamped, s.part, s.made, s.wear = false, false, s.made + 1, s.wear + 1
  return "idle"
end

local stations, ticks = {}, 0
for i = 1, 60 do
  stations[i] = {
    mode = "off", step = "idle", time = 0, pause = 0, feed = 200 + 5 * i, depth = 0,
    part = false, clamped = false, lamp = "dark", made = 0, wear = 0,
  }
end

local function run(s, dt)
  s.time = s.time + dt
  local following = sequence[s.step](s, dt)
  if following then s.step, s.time = following, 0 end
end

local function supervise(s, doorClosed, dt)
  if s.mode == "off" then
    if doorClosed then s.mode, s.pause = "starting", 0.01 end
  elseif s.mode == "starting" or s.mode == "tool change" then
    s.pause = s.pause - dt
    if s.pause <= 0 then s.mode = "auto" end
  elseif s.mode == "held" then
    if doorClosed then s.mode = "auto" end
  elseif not doorClosed then
    s.mode = "held"
  elseif s.wear >= 4 and s.step == "idle" then
    s.mode, s.pause, s.wear = "tool change", 0.03, 0
  else
    run(s, dt)
  end
  s.lamp = s.mode == "auto" and "green" or s.mode == "held" and "red" or "yellow"
end

function scan(dt)
  ticks = ticks + 1
  for i, s in ipairs(stations) do
    if (ticks + i) % 25 == 0 then s.part = true end
    supervise(s, (ticks + 7 * i) % 200 >= 10, dt)
  end
end

function digest()
  local sum = 0
  for i, s in ipairs(stations) do sum = sum + i * (s.made + #s.step + #s.lamp) + s.depth end
  return sum
end
