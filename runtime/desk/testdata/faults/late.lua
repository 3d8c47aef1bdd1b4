local ready, running = false, false
local watched = "oil-pump"

function scan()
  ready, running = mem.ready, sys.programs[watched].running
end
