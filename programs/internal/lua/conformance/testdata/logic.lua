-- A stop button must drop a sealed-in motor.
local run, stop, ok = true, true, true
run = not stop and ok
print(run) --> false

-- An open guard must clear an output that was on.
local inputs = { guard = false, start = true }
local out = true
out = inputs.guard and inputs.start
print(out) --> false

-- "if false" is how a rung gets switched off.
local n = 0
for _, v in ipairs { 1, 2, 3 } do
  if false then n = n + 100 end
  if nil then n = n + 100 end
  n = n + v
end
print(n) --> 6

local a, b = 1, 2
a, b = b, a
print(a, b) --> 2	1

-- The result of a call goes into a parameter that the call still needs.
local function clamp(low, x) x = math.max(low, x) return x, low end
print(clamp(1, 5)) --> 5	1

-- An iterator without a state starts from nil, whatever the registers held.
local function once(_, control) if control == nil then return "first" end end
do local x, y, z = 1, 2, 3 end
for v in once do print(v) end --> first

local function pair() return 1, 2 end
local function single() return (pair()) end
print(single()) --> 1
