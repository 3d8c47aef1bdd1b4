-- The sequence: dose, stir, empty. The operator can hold it and abort it.
local motor = require "motor"

local EMPTY = 1 -- kg

local stirrer = motor{id = "M1", name = "The stirrer", delay = 3}
local start_pressed = r_trig()
local request = "none"

local function every_dose(test)
  for _, dose in ipairs(mem.doses) do
    if not test(dose) then return false end
  end
  return true
end

local function is_ok(dose) return dose.ok end
local function is_complete(dose) return dose.kg >= dose.target end

local function sum(kg)
  local total = 0
  for _, part in ipairs(kg) do total = total + part end
  return total
end

local function can_start(recipe)
  return sum(recipe.kg) > 0 and mixer.weight < EMPTY and every_dose(is_ok)
end

local sequence = steps {
  idle = function()
    if request ~= "start" then return end
    local recipe = mem.recipes[mem.selected]
    if can_start(recipe) then
      mem.batch.recipe = recipe
      return "dosing"
    end
    log.warn("no start: the recipe is empty, the mixer is not empty, or a tank is not ready")
  end,
  dosing = function()
    if every_dose(is_complete) then return "mixing" end
  end,
  mixing = function(t)
    if t >= mem.batch.recipe.time then return "emptying" end
  end,
  emptying = function()
    if mixer.weight >= EMPTY then return end
    local kg = 0
    for _, dose in ipairs(mem.doses) do kg = kg + dose.kg end
    mem.total = {batches = mem.total.batches + 1, kg = mem.total.kg + kg}
    logs.batches{number = mem.total.batches, recipe = mem.batch.recipe.name, weight = kg}
    print(("batch %d: %.1f kg of %s"):format(mem.total.batches, kg, mem.batch.recipe.name))
    return "idle"
  end,
  aborted = function() -- all is shut until the operator has the rest drained
    if request == "resume" then return "draining" end
  end,
  draining = function()
    if mixer.weight < EMPTY then return "idle" end
  end,
}

local function take_request()
  request, mem.request = mem.request, "none"
  if start_pressed(buttons.start) then request = "start" end
  if sys.first_scan then request = "none" end -- it may be hours old
  if buttons.abort then request = "abort" end
end

-- Nothing goes on by itself after a stop or a fault, or once a tank or the stirrer has failed.
local function hold_or_abort()
  local step = sequence.step
  local failed = stirrer.failed or step == "dosing" and not every_dose(is_ok)
  if request == "abort" then
    sequence.step, sequence.hold = "aborted", false
  elseif step == "" or step == "idle" or step == "aborted" then
    sequence.hold = false
  elseif request == "hold" or failed or sys.first_scan then
    sequence.hold = true
  elseif request == "resume" then
    sequence.hold = false
  end
end

function scan()
  take_request()
  if request == "resume" then stirrer.failed = false end
  hold_or_abort()
  local step = sequence()
  local active = not sequence.hold and step
  for i, dose in ipairs(mem.doses) do
    dose.target = step == "idle" and 0 or mem.batch.recipe.kg[i]
    dose.run = active == "dosing"
  end
  mixer.stirrer.speed = mem.batch.recipe.speed
  mixer.stirrer.run = stirrer(active == "mixing", mixer.stirrer.running)
  mixer.outlet, mixer.drain = active == "emptying", active == "draining"
  mem.batch.step, mem.batch.held = step, sequence.hold
end
