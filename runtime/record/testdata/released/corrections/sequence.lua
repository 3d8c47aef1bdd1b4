-- In the second minute, the scan of a step change faults.
local clamp = steps {
  open = function() return sys.cycle >= 400 and "closed" end,
  closed = { enter = function() mem.clamped = true end },
}

function scan()
  clamp()
  assert(sys.cycle ~= 400, "the sensor is lost")
end
