local hot = alarm { id = "T101", message = "Water is hot" }

function scan()
  hot(mem.water > 80)
  assert(mem.water >= 0)
end
