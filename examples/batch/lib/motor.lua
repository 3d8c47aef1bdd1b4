-- A block of our own. It runs a motor on demand, and stops it if it does not report back in time.
-- It then stays failed until the program assigns false to the field failed.
local Motor = {}

function Motor:__call(demand, running)
  if self.silent(demand and not running and not self.failed) then self.failed = true end
  self.alarm(self.failed)
  return demand and not self.failed
end

return function(options)
  return setmetatable({
    failed = false,
    silent = ton(options.delay),
    alarm = alarm{id = options.id, severity = "high", message = options.name .. " does not run"},
  }, Motor)
end
