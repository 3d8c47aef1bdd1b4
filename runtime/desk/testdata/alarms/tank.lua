local full = alarm { id = "L1", message = "Full" }

function scan()
  full(mem.level >= FULL)
end
