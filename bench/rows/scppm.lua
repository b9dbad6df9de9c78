-- SCPPM against a plain scalar simulator, and against the fastest mode of NASA's DSOC link.
local core = require "deadtime.core"

local DSOC_RATE = 267 -- Mbit/s

---Information bits for each second on the clock, with source, encoder and channel included.
---@param ns number
---@return number megabits
local function dsoc_mode_rate(ns)
  local link = dt.link { dt.scppm { M = 16, rate = "2/3" }, dt.poisson { nb = 0.01 } }
  local started = core.now()
  local point = dt.sweep(link, { ns = ns, frames = 12000, threads = 2 })[1]
  return point.bits / (core.now() - started) / 1e6
end

return function(bench)
  bench.ratio {
    name = "SCPPM, M = 64, rate 1/2, ns = 2.2, nb = 0.2", target = 50,
    ours = function()
      local link = dt.link { dt.scppm { M = 64, rate = "1/2" }, dt.poisson { nb = 0.2 } }
      return bench.sweep_rate(link, { ns = 2.2, frames = 1600 })
    end,
    baseline = function()
      local program, why = bench.reference "refscppm"
      if not program then return nil, why end
      return bench.numbers_from(program, 64, 2.2, 0.2, 30)[5] * 1e6
    end,
  }
  -- About 1 dB and 3 dB above the light at which one codeword in a hundred fails.
  for _, ns in ipairs { 1.9, 3 } do
    bench.figure { name = ("SCPPM, M = 16, rate 2/3, ns = %g, two cores (DSOC: %d)"):format(ns, DSOC_RATE),
      value = dsoc_mode_rate(ns), unit = "Mbit/s" }
  end
end
