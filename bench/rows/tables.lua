-- Each analytic table, from the start of the program to its verdict.
local core = require "deadtime.core"

return function(bench)
  for _, name in ipairs {
    "capacity-table", "nonpulsed-table", "npm-table", "permutation-table", "stppm-table", "finite-state-table",
    "stppm-mapping", "map-cost-variable", "map-cost-fixed", "multilevel-codes",
  } do
    local started = core.now()
    assert(os.execute(("%s reproduce %s >/dev/null"):format(bench.quote(bench.program), name)), name .. " failed")
    bench.figure { name = "reproduce " .. name, value = core.now() - started, unit = "s", at_most = 2 }
  end

  -- The root of the characteristic equation, found by mpmath at 40 digits.
  local exact = 1.6422706711273009498e-5
  bench.figure {
    name = "relative error of capacity, d = 1e6", value = math.abs(dt.capacity { d = 1e6 } / exact - 1), at_most = 1e-9,
  }
end
