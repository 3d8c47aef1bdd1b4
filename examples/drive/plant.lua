-- The drive and its operator, for --sim.
local motor = require("simulated_drive")(function(target) print("the drive goes to", target, "mm") end)

function scan(dt)
  drive.status, drive.position = motor.run(dt, drive.control, drive.target, drive.speed)
  drive.active_mode = drive.mode
  drive.start_button = sys.time % 1 > 0.8
end
