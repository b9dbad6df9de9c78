-- Builds `dt`: every file in api/ adds functions to it, and every file in commands/ adds commands.
local core = require "deadtime.core"
local dt = require("deadtime.define").library

package.loaded.deadtime = dt
_G.dt = dt

for _, folder in ipairs { "api", "commands" } do
  for _, file in ipairs(core.list_directory(core.data_directory .. "/lua/deadtime/" .. folder) or {}) do
    local module = file:match("^([%w_]+)%.lua$")
    if module then require(("deadtime.%s.%s"):format(folder, module)) end
  end
end

return dt
