function scan()
  rio.level = rio.break_sensor and 0xFFFF or 50
  rio.connected = not rio.unplug
end
