-- Reed-Solomon over STPPM, which the paper describes but does not simulate, beside Reed-Solomon over PPM.
local report = dt.experiment { name = "rs-stppm", source = "Moision and Hamkins, section V" }

local target = report.quick and 1e-4 or 1e-5
local ppm, stppm = dt.ppm { M = 16, d = 16 }, dt.stppm { d = 16 }
local plot, rows = { title = "Hard decisions, d = 16" }, {}

---@param label string
---@param ... userdata stages
---@return number the Eb/N0 that reaches the target
---@return number bits per slot
local function measure(label, ...)
  local stages = { label = label, ... }
  stages[#stages + 1] = dt.awgn()
  local link = dt.link(stages)
  local curve = dt.sweep(link,
    { ebn0 = dt.range(3, 12, 0.5), frame_errors = report.quick and 50 or 200, min_ber = target })
  local ebn0, rate = assert(curve:crossing(target)), link:info().nominal_rate
  plot[#plot + 1], rows[#rows + 1] = curve, { label, ("%.4f"):format(rate), ("%.2f"):format(ebn0) }
  return ebn0, rate
end

local uncoded = measure("STPPM", stppm)
local over_ppm, ppm_rate = measure("RS(15,9), 16-PPM", dt.rs { n = 15, k = 9 }, ppm)
local over_stppm, stppm_rate = measure("RS(15,9), STPPM", dt.rs { n = 15, k = 9 }, stppm)
local interleaved = measure("RS(15,9) of depth 4, STPPM", dt.rs { n = 15, k = 9, depth = 4 }, stppm)
report:table({ "", "bits/slot", ("Eb/N0 at %g"):format(target) }, rows)

report:check {
  "STPPM's gain in throughput", published = 14, computed = 100 * (stppm_rate / ppm_rate - 1), tolerance = 0.5,
  unit = "%",
}
report:check {
  "its cost in energy", computed = over_stppm - over_ppm, at_least = 0, unit = "dB",
  note = "The paper expects to trade energy for throughput. Fewer bits for each pulse explain 0.74 dB. STPPM's "
    .. "words also straddle the code's symbols, so one wrong pulse can spoil two; interleaving spreads them.",
}
report:show { "its cost with depth 4", computed = interleaved - over_ppm, unit = "dB" }
report:check { "coding gain over STPPM alone, depth 4", computed = uncoded - interleaved, at_least = 0, unit = "dB" }
report:plot(plot)
report:finish()
