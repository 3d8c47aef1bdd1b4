-- Returns a scan function. After each reset it shows how far the last loop came, and runs the next,
-- which never ends. Each attempt begins a little later, so the budget ends on every line in turn.
return function(show, loops)
  local attempts, shown = 0, false
  return function()
    if not shown then
      shown = true
      print(attempts, show())
      return
    end
    attempts, shown = attempts + 1, false
    for _ = 1, attempts do end
    loops[attempts % #loops + 1]()
  end
end
