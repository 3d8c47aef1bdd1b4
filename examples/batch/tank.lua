-- One tank. It keeps itself filled, and doses what the sequence asks for.
-- takt.yaml gives each instance its tank, its dose and its REFILL_TIME.
local LEAST_FLOW = 0.01 -- kg/s

local refilling, too_slow, was_blocked = rs(), rs(), sr()
local refill_time, no_flow_time = ton(REFILL_TIME), ton(2)
local dosed = integrate()

local refill_alarm = alarm{id = "refill", severity = "low", message = "The tank does not fill; check the supply"}
local flow_alarm = alarm{id = "flow", severity = "high", message = "Nothing flows through the open outlet"}

function scan()
  -- After too long, the inlet stays shut until the tank has been filled by hand.
  local refill = refilling(tank.low, tank.high)
  refill_alarm(too_slow(refill_time(refill), tank.high))
  tank.inlet = refill and not too_slow.q

  dose.kg = dosed(tank.flow, dose.target == 0)
  local open = dose.run and dose.kg < dose.target
  local blocked = no_flow_time(open and tank.flow < LEAST_FLOW)
  flow_alarm(was_blocked(blocked, tank.flow >= LEAST_FLOW or dose.target == 0))
  tank.outlet, dose.ok = open and not blocked, not blocked
end
