-- Returns the number of keys, a sum that depends on their order, and the first few.
return function(t)
  local count, sum, first = 0, 0, {}
  for key, v in pairs(t) do
    count = count + 1
    sum = (sum * 31 + (type(v) == "number" and v or 1)) % 1000003
    if count <= 12 then first[count] = tostring(key) end
  end
  return count, sum, table.concat(first, " ")
end
