print(select("#", ("abc"):byte()), string.format("%u", 7), #string.format("%c", 200), select("#", ("a"):match("b"))) --> 1	7	1	1
print(string.format("%5.1f|%-4d|%04x|%g|%s", 2.25, 3.9, 255, 1e20, 1.5)) -->   2.2|3   |00ff|1e+20|1.5
print(("THE (quick) fox"):gsub("%f[%a]%a+", "<%0>")) --> <THE> (<quick>) <fox>	3
print(("é"):upper(), ("a,b"):find(",", 1, true)) --> é	2	2

local t = { 1, 2, 3 }
print(table.remove(t, 0), #t) --> nil	3
print(#setmetatable({}, { __len = function() return 9 end })) --> 0

-- Long tables continue past the array part.
local long = {}
for i = 1, 20000 do long[#long + 1] = i % 10 end
print(#long, #table.concat(long), table.remove(long), #long) --> 20000	20000	0	19999
local sum = 0
for i in pairs(long) do sum = sum + i end
for i in ipairs(long) do sum = sum - i end
print(sum) --> 0

local function message(f) return (select(2, pcall(f)):gsub("^.-:%d+: ", "")) end
print(message(function() local s = {} return s.level + 1 end)) --> attempt to perform arithmetic on field 'level' (a nil value)
print(message(function() return t.a.b end)) --> attempt to index field 'a' (a nil value)
print(message(function() t:run() end)) --> attempt to call method 'run' (a nil value)
