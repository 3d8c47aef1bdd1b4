local function account(balance)
  return function(n) balance = balance + n end, function() return balance end
end
local deposit, balance = account(0)
local accounts, shared = {}, 0

local function fromLoops(n)
  local made = {}
  for i = 1, 3 do
    local own = i * n
    made[#made + 1] = function() own, i, shared = own + 1, i + 10, shared + 1; return own + i end
    if i == n % 4 then break end
  end
  local k = 0
  repeat
    local inner = k
    made[#made + 1] = function() inner = inner + 2; return inner end
    k = k + 1
  until inner >= 1
  return made
end

local made, escaped = fromLoops(1)

function scan()
  local n = sys.cycle
  deposit(0.1)
  if n % 7 == 1 then
    local add, read = account(n)
    accounts[n % 5 + 1] = { add = add, read = read }
    made = fromLoops(n)
    pcall(function()
      local open = n
      escaped = function() open = open + 1; return open end
      error("the variable outlives this")
    end)
  end
  local sum = balance() + escaped()
  for i, a in pairs(accounts) do a.add(i / 3); sum = sum + a.read() end
  for _, f in ipairs(made) do sum = sum + f() end
  mem.sum = sum + shared
  if n % 5 == 0 then print(tostring(accounts), made, made[1], deposit, {}, accounts[2], print, math.floor) end
end
