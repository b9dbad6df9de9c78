-- Uncoded NPM against 16-PPM at d = 64: a higher rate and fewer pulses, but more errors.
local report = dt.experiment { name = "ber-npm", source = "Moision and Hamkins, Figure 12" }

local npm, ppm = dt.npm { d = 64 }, dt.ppm { M = 16, d = 64 }
for _, row in ipairs { { "NPM", npm:info(), 16, 6, 96 }, { "16-PPM", ppm:info(), 20, 4, 80 } } do
  local name, info = row[1], row[2]
  report:check { name .. ": slots for a bit", published = row[3], computed = 1 / info.nominal_rate, tolerance = 1e-9 }
  report:check { name .. ": bits for a pulse", published = row[4], computed = info.bits_per_pulse, tolerance = 1e-9 }
  report:check {
    name .. ": slots for a pulse", published = row[5], computed = info.bits_per_pulse / info.nominal_rate,
    tolerance = 1e-9,
  }
end

local target = report.quick and 1e-3 or 1e-5

---@param modulation userdata
---@param label string
---@return table
local function simulate(modulation, label)
  return dt.sweep(dt.link { modulation, dt.awgn(), label = label },
    { ebn0 = dt.range(2, 14, 0.5), frame_errors = report.quick and 100 or 300, min_ber = target })
end

local by_ppm, by_trellis = simulate(ppm, "16-PPM"), simulate(npm, "NPM, on its trellis")
local by_window = simulate(dt.npm { d = 64, decoder = "sliding" }, "NPM, sliding-block decoder")
local at = (" at %g"):format(target)
report:check {
  "NPM's loss" .. at .. ", sliding block", computed = by_window:crossing(target) - by_ppm:crossing(target),
  at_least = 0, unit = "dB", note = "The paper gives no figure, only that there is a net loss.",
}
report:show {
  "NPM's loss" .. at .. ", trellis", computed = by_trellis:crossing(target) - by_ppm:crossing(target), unit = "dB",
}
report:show {
  "NPM's loss in the limit", unit = "dB", note = "Half the squared distance, against fewer pulses for each bit.",
  computed = 10 * math.log(2 * ppm:info().bits_per_pulse / npm:info().bits_per_pulse, 10),
}
report:plot { by_ppm, by_trellis, by_window, title = "Uncoded, d = 64" }
report:finish()
