-- Result files and other people's tables. Whatever loads must print, and must load the same once saved.
local format = require "deadtime.results.format"

local function kept(name)
  local file <close> = assert(io.open(require("deadtime.core").data_directory .. "/tests/data/" .. name))
  return file:read("a")
end

local link = dt.link{ dt.ppm{ M = 4 }, dt.poisson(), info_bits = 16 }
local function run_with(seed)
  return dt.sweep(link, { ns = { 1, 2 }, nb = 0.1, frames = 9, seed = seed, threads = 1 })
end

return {
  seeds = {
    kept "format-1.csv", format.write(dt.merge(run_with(1), run_with(2))), "ns,ber\n2.0,1e-3\n2.1,<1e-6\n",
    'Title;;\nEb/N0 (dB);BER (%);"frames";FE\n-1,5;12,5;1.250;7\n',
    "# Es/N0 | FRA || FE | BER\n# (dB)\n 1 | 9 || 2 | 0.1\n",
    "x  bit error rate\n(dB) -\n1 0.1\n",
  },
  run = function(input, attempt)
    local curve = format.read("input", { text = input })
    if not curve then return end
    curve:crossing(1e-3)
    if curve.source then attempt(dt.merge, curve) end
    local again = assert(format.read("saved", { text = format.write(curve) }))
    assert(#again == #curve and tostring(again):match("\n.*") == tostring(curve):match("\n.*"))
  end,
}
