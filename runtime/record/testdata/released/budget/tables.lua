local rounds, list, record = 0, {}, { count = 0 }
total = 0

scan = require "spend"(function() return rounds, #list, record.count, total end, {
  function()
    list = {}
    while true do
      list[#list + 1] = rounds
      rounds = rounds + 1
      record.count = record.count + 1
      total = total + list[#list]
    end
  end,
  function()
    while true do
      for i, v in ipairs { 1, 2, 3 } do
        rounds = rounds + 1
        record[i] = v
      end
      for key in pairs { x = 1, y = { rounds } } do
        record[key] = nil
        total = total + 1
      end
    end
  end,
  function()
    list = { 5, 3, 8, 1 }
    while true do
      table.insert(list, 1, rounds % 10)
      rounds = rounds + 1
      table.sort(list)
      total = total + table.remove(list) + #table.concat(list)
    end
  end,
})
