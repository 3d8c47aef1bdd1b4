-- A caught error leaves closures attached to their variables.
local level = 1
local function read() return level end
pcall(error, "ignored")
level = 2
print(read()) --> 2

-- The variables of a function that failed live on in its closures.
local kept
xpcall(function() local secret = 42 kept = function() return secret end error("x") end, function() end)
local function scribble(a, b, c, d) return a, b, c, d end
scribble(0, 0, 0, 0)
print(kept()) --> 42

-- break closes the variables of inner blocks too.
local get
while true do do local inner = "mine" get = function() return inner end break end end
local other = "not mine"
print(get()) --> mine

-- Only "local function" sees itself.
local function f() return "outer" end
local f = function() return f() .. "!" end
print(f()) --> outer!
