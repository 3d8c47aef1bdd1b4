-- String formatting and matching: 4 scales send telegrams, and each good one becomes a label and a log line.
local TEMPLATE = "LOT $lot / $article / NET $net $unit"
local count, total, characters, lastLine = 0, 0, 0, ""

local function checksum(text)
  local sum = 0
  for i = 1, #text do sum = (sum + text:byte(i)) % 256 end
  return string.format("%02X", sum)
end

local function telegram(scale)
  local state = (count + scale) % 5 == 0 and "US" or "ST"
  local body = string.format("%s,GS,%+09.2f kg;lot=%d;article=ab-%03d", state, count % 4000 / 8, 7000 + count % 90, scale)
  return "<" .. body .. "*" .. checksum(body) .. ">"
end

local function parse(line)
  local body, sum = line:match("^<(.-)%*(%x%x)>$")
  if not body or checksum(body) ~= sum or body:sub(1, 2) ~= "ST" then return nil end
  local fields = {}
  fields.net, fields.unit = body:match(",([+-][%d.]+)%s*(%a+)")
  for key, value in body:gmatch(";(%w+)=([^;]+)") do fields[key] = value:upper() end
  return fields
end

function scan()
  count = count + 1
  for scale = 1, 4 do
    local fields = parse(telegram(scale))
    if fields then
      total = total + tonumber(fields.net)
      local label = TEMPLATE:gsub("%$(%w+)", fields)
      lastLine = table.concat({ count, "scale " .. scale, label }, ";")
      if lastLine:find("AB-", 1, true) then characters = characters + #lastLine end
    end
  end
end

function digest() return total + characters + tonumber(checksum(lastLine), 16) end
