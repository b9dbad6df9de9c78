-- Loads plugins.
local plugins = {}

function plugins.load() end

return plugins
