local on, off, pulse, rise, fall = ton(1), tof(1), tp(0.6), r_trig(), f_trig()
local up, down, both, set, reset = ctu(5), ctd(5), ctud(3), sr(), rs()
local high, control = hysteresis(10, 30), pid { kp = 0.8, ki = 0.3, kd = 0.1, min = 0, max = 100 }
local slow, smooth, percent = ramp(4), lowpass(1.5), scale(0, 40, 0, 100, true)
local full = alarm("the tank is full", 0.4)

function scan()
  local level, wave = mem.level, sys.cycle % 23 < 12
  print(on(wave), on.et, off(wave), pulse(wave), rise(wave), fall(wave), set(wave, level > 20), reset(wave, level > 20))
  print(up(wave, up.cv > 7), up.cv, down(wave, down.q), down.cv, both(wave, level > 20, false, false))
  print(high(level), control(25, level), slow(level), smooth(level), percent(level), full(level >= 40), on, mem)
end
