local found, library = pcall(require, "bit")
local calls = 0
local xor = found and library.bxor or function(a, b)
  calls = calls + 1
  return bit.bxor(a, b)
end
return function(a, b) return xor(a, b) + calls, found end
