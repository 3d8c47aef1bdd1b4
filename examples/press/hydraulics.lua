local HOT = 70 -- °C
local LOW = 80 -- bar

local hot = alarm("The oil is too hot", 2)
local low = alarm("The oil pressure is too low", 2)
local strained = alarm("The pump's motor is overloaded")

function scan(dt)
  hot(oil.temperature > HOT)
  low(oil.pressure < LOW)
  strained(pump.overloaded)
  mem.ready = not (hot.q or low.q or strained.q)
end
