-- The (7,5) code iterated with PPM and STPPM, beside the plain reference simulator.
local cases = {
  { name = "CC <-> 16-PPM", target = 60, M = 16, size = 512, spread = 12, ebn0 = 3, frames = 96000, plain = 1500 },
  { name = 'CC <-> 16-PPM, stop="stable"', target = 100, M = 16, size = 512, spread = 12, ebn0 = 3, frames = 160000,
    plain = 1500, stop = "stable" },
  { name = "CC <-> STPPM", target = 80, size = 512, spread = 12, ebn0 = 3, frames = 24000, plain = 250 },
  { name = "CC <-> 256-PPM", target = 50, M = 256, size = 4096, spread = 20, ebn0 = 0.5, frames = 1920, plain = 30 },
}

---@param bench table
return function(bench)
  for _, case in ipairs(cases) do
    local link = dt.link {
      dt.conv { gens = { 7, 5 }, feedback = 7 },
      dt.interleaver { size = case.size, spread = case.spread },
      case.M and dt.ppm { M = case.M, d = 16 } or dt.stppm { d = 16 },
      dt.awgn(),
      iterations = 8, stop = case.stop,
    }
    bench.ratio {
      name = case.name, target = case.target,
      ours = function() return bench.sweep_rate(link, { ebn0 = case.ebn0, frames = case.frames }) end,
      baseline = function()
        local refsim, why = bench.reference("refsim")
        if not refsim then return nil, why end
        return 1e6 * bench.numbers_from(refsim, case.M or "stppm", case.size, 8, case.ebn0, case.plain + 1, case.plain,
          case.spread)[7]
      end,
    }
  end
end
