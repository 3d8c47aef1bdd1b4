local hot = alarm { id = "T101", severity = "low", message = "Hot" }

function scan()
  hot.message, hot.severity = "Oil at " .. mem.oil, mem.oil > 100 and "high" or "low"
  hot(mem.oil > 80)
  mem.horn = sys.alarms.unacknowledged > 0
end
