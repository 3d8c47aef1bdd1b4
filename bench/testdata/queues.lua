-- Queues of tables: 10 conveyors track their parts from a scale to a gate, and from there into boxes.
local lanes, byId, rejects = {}, {}, {}
for i = 1, 10 do lanes[i] = { belt = {}, speed = 60 + 4 * i, buffer = { first = 1, last = 0 }, shipped = 0 } end
local serial, noise = 0, 1

local function push(queue, item)
  queue.last = queue.last + 1
  queue[queue.last] = item
end

local function pop(queue)
  local item = queue[queue.first]
  queue[queue.first] = nil
  queue.first = queue.first + 1
  return item
end

local function arrive(lane)
  serial, noise = serial + 1, noise * 16807 % 2147483647
  local part = { id = serial, position = 0, weight = 95 + noise % 100 / 10 }
  table.insert(lane.belt, part)
  byId[part.id] = part
end

local function leave(lane, part)
  byId[part.id] = nil
  if math.abs(part.weight - 100) <= 4 then
    push(lane.buffer, part)
    return
  end
  table.insert(rejects, { id = part.id, reason = part.weight < 100 and "light" or "heavy" })
  if #rejects > 20 then table.remove(rejects, 1) end
end

function scan(dt)
  for _, lane in ipairs(lanes) do
    arrive(lane)
    for _, part in ipairs(lane.belt) do part.position = part.position + lane.speed * dt end
    while lane.belt[1] and lane.belt[1].position >= 1 do leave(lane, table.remove(lane.belt, 1)) end
    if lane.buffer.last - lane.buffer.first >= 5 then
      local box = {}
      for i = 1, 6 do box[i] = pop(lane.buffer) end
      table.sort(box, function(a, b) return a.weight < b.weight end)
      lane.shipped = lane.shipped + box[6].weight - box[1].weight
    end
  end
end

function digest()
  local sum = rejects[1].id + #rejects[1].reason
  for id in pairs(byId) do sum = sum + id end
  for _, lane in ipairs(lanes) do sum = sum + lane.shipped end
  return sum
end
