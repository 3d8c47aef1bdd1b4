local guard = require "guard"

function scan()
  rio.valve = true
  mem.ready = true
  mem.speed, mem.done = mem.speed + 1, true
  guard.check(mem.jam)
end
