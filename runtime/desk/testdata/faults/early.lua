local ready = false

function scan() ready = mem.ready end
