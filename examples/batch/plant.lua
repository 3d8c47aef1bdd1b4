-- The plant itself, for --sim. Somebody presses start whenever the mixer has been empty for a while.
local FLOW = {8, 3, 4, 0.25} -- kg/s through each outlet
local LOW, HIGH, SUPPLY, DISCHARGE = 40, 90, 10, 15 -- kg, and kg/s

local contents, weight = {70, 60, 50, 80}, 0 -- kg
local spun_up, waited = ton(0.5), ton(2)

function scan(dt)
  for i, tank in ipairs(tanks) do
    local flow = tank.outlet and contents[i] > 0 and FLOW[i] or 0
    contents[i] = contents[i] + ((tank.inlet and SUPPLY or 0) - flow) * dt
    weight = weight + flow * dt
    tank.flow, tank.low, tank.high = flow, contents[i] < LOW, contents[i] > HIGH
  end
  if mixer.outlet or mixer.drain then weight = math.max(weight - DISCHARGE * dt, 0) end
  mixer.weight = weight
  drive.running = spun_up(drive.run)
  buttons.start, buttons.abort = waited(weight < 1), false
end
