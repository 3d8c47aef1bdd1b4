-- In the first minute, kp is lowered at the limit, and then the error turns.
local control = pid { kp = 10, ki = 0.1, kd = 0.5, min = 0, max = 100 }

function scan()
  if sys.cycle == 100 then control.kp = 2 end
  mem.power = control(200, sys.cycle < 120 and 20 or 260 + sys.cycle % 7)
end
