local negative = -0
local held = { tonumber("-0") }

function scan()
  local n = sys.cycle
  local zero = n - n
  print(negative, held[1], -zero, zero * -1, zero / -1, -zero + -zero, -zero - zero, -n % 1, n % -1, math.ceil(-0.5), math.floor(-zero),
    math.fmod(-n, 1), math.min(zero, -zero), math.max(-zero, zero), math.abs(-zero), (-zero) ^ 1, math.sqrt(-zero), math.modf(-n))
  print(1 / negative, 1 / -zero, 1 / (zero * -1), math.atan2(-zero, -1), ("%g %.1f"):format(-zero, -0.01), -zero .. "", ({ [0] = "zero" })[-zero])
  negative, held[1] = -negative, -held[1]
  mem.zero = negative
  print(zero / zero, -(zero / zero), n / zero, n % zero, n % math.huge, -n % math.huge, -n % 7, n % -2.5, 2 ^ 53 + n, n / 3, n * 1e15, n .. "", "0x10" + n)
  print(math.sin(n), math.exp(n / 100), math.log(n), n ^ 0.37, n * 0.1 + 0.7, tonumber(" 1e2 "), tonumber(n, 16), bit.tohex(bit.rol(-n, n)))
  if n % 170 == 0 then math.randomseed(n) end
  mem.random = math.random()
  print(math.random(10), math.random(-n, n))
end
