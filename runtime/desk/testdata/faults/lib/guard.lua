return {check = function(jam) if jam then error("jam") end end}
