-- The functions that Lua 5.1 keeps for programs from 5.0.
local seen = {}
local function note(k, v) seen[#seen + 1] = k .. "=" .. tostring(v) end
local function noted() local all = table.concat(seen, " ") seen = {} return all end

print(select("#", table.foreach({10, 20, x = 30}, note)), noted()) --> 0	1=10 2=20 x=30
print(select("#", table.foreachi({10, 20, x = 30}, note)), noted()) --> 0	1=10 2=20
print(table.foreach({5, 6, 7}, function(k, v) if v == 6 then return k, v end end)) --> 2
print(table.foreachi({5, 6, 7}, function(i) note(i, i) return false end), noted()) --> false	1=1
local t = {1, 2, 3}
table.foreachi(t, function(i, v) t[3], t[4] = nil, 4 note(i, v) end)
print(noted()) --> 1=1 2=2 3=nil
t = {1, 2, a = 3, b = 4}
table.foreach(t, function(k) t[k] = nil end)
print(next(t)) --> nil
print(pcall(table.foreach, {1}, function() error("inside", 0) end)) --> false	inside
print(pcall(table.foreach, {}, 5)) --> false	bad argument #2 to '?' (function expected, got number)
print(pcall(table.foreachi, nil, print)) --> false	bad argument #1 to '?' (table expected, got nil)

print(math.mod(7, 3), math.mod(-7, 3), math.mod(7, -3), math.mod("5.5", 2)) --> 1	-1	1	1.5
print(pcall(math.mod, 1)) --> false	bad argument #2 to '?' (number expected, got no value)

for k, v in string.gfind("a=1, b=2", "(%a)=(%d)") do note(k, v) end
for word in ("x yz"):gfind("%a+") do note(word, #word) end
print(noted()) --> a=1 b=2 x=1 yz=2
