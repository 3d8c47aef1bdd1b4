local text = "seed"

function scan()
  local n = sys.cycle
  local line = ("ST,%s,%+09.3f kg;id=%04X (a(b)c)"):format(n % 2 == 0 and "GS" or "NT", n / 7 - 40, n * 37)
  text = (text:reverse():upper():sub(-12) .. string.char(97 + n % 26) .. n):lower()
  mem.text = text
  print(line:match("^(%u+),(%u+),([+-][%d.]+)%s*(%a+)"))
  print(line:find("()id=(%x+)"), line:find(".", 1, true), line:match("%b()"), line:match("%f[%l]%l+"), line:byte(-3, -1))
  print(line:gsub("%d", "<%0>", n % 4), (line:gsub("%u+", { ST = "stable", GS = false })), line:gsub("(%a)(%a)", function(a, b) return b .. a end))
  local words = {}
  for word in (line .. text):gmatch("%w+") do words[#words + 1] = word end
  table.sort(words, function(a, b) return #a < #b end)
  print(table.concat(words, "/"), text < line, ("ab"):rep(n % 3), text:len(), text:sub(n % 9 - 4, n % 5), ("x"):gsub("", "-"))
  print(("%5s|%-5s|%.2s|%q|%c|%o|%e|%g|%i|%5.1f%%"):format(n, "a", text, 'a"\n\0', 65 + n % 26, n, n / 3, 10 ^ (n % 24 - 8), -n / 2, n / 4))
end
