function scan() end
