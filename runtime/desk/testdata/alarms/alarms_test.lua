local function counts()
  cycles(2)
  return { sys.alarms.active, sys.alarms.unacknowledged }
end

test("the horn sounds until somebody acknowledges, also after the cause has gone", function()
  mem.oil = 90
  expect(counts(), { 1, 1 })
  mem.oil = 20
  expect({ counts(), mem.horn }, { { 0, 1 }, true })
  acknowledge()
  expect(mem.horn, false)
end)

test("with an id, another message is the same alarm, and a higher severity is news", function()
  mem.oil = 90
  cycles(1)
  acknowledge("T101")
  mem.oil = 91
  expect({ counts(), alarms("low") }, { { 1, 0 }, { "Oil at 91" } })
  mem.oil = 101
  expect({ counts(), alarms("low"), alarms("high") }, { { 1, 1 }, {}, { "Oil at 101" } })
end)

test("an edit of the message keeps the acknowledgement", function()
  mem.water = 90
  cycles(1)
  acknowledge("Water is hot")
  reload("water.lua", "is hot", "boils")
  expect({ counts(), alarms() }, { { 1, 0 }, { "Water boils" } })
  expect(pcall(acknowledge, "T101"), false)
end)

test("a refused reload leaves the alarms as they were", function()
  mem.oil, mem.water = 90, 90
  cycles(1)
  expect(pcall(reload, "oil.lua", '"T101"', '"T102"', "water.lua", ">= 0", "< 0"), false)
  acknowledge()
  mem.oil = 20
  expect({ counts(), alarms() }, { { 1, 0 }, { "Water is hot" } })
end)

test("two programs with one id have two alarms, and a fault counts too", function()
  mem.oil, mem.water = 90, 90
  expect(counts(), { 2, 2 })
  mem.water = -1
  expect_fault("water", "assertion failed")
  expect(counts(), { 3, 3 })
end)

test("each instance of a file has its own alarm", function()
  mem.level = 2
  expect(counts(), { 2, 2 })
  acknowledge("L1")
  mem.level = 1
  expect(counts(), { 1, 0 })
end)
