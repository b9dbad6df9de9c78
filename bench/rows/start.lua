-- How long the program takes to start.
local core = require "deadtime.core"

---@param bench table
return function(bench)
  local best = math.huge
  for _ = 1, 20 do
    local started = core.now()
    assert(os.execute(bench.quote(bench.program) .. " -e ''"))
    best = math.min(best, core.now() - started)
  end
  bench.figure { name = "deadtime -e ''", value = 1000 * best, unit = "ms", at_most = 50 }
end
