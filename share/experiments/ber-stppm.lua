-- Uncoded STPPM between 8-PPM and 16-PPM at d = 16.
local report = dt.experiment { name = "ber-stppm", source = "Moision and Hamkins, Figure 15" }

local target = report.quick and 1e-4 or 1e-5

---@param modulation userdata
---@param label string
---@return table
local function measure(modulation, label)
  local result = modulation:info()
  result.curve = dt.sweep(dt.link { modulation, dt.awgn(), label = label },
    { ebn0 = dt.range(2, 12, 0.5), frame_errors = report.quick and 200 or 1000, min_ber = target })
  return result
end

local stppm = measure(dt.stppm { d = 16 }, "STPPM")
local ppm8, ppm16 = measure(dt.ppm { M = 8, d = 16 }, "8-PPM"), measure(dt.ppm { M = 16, d = 16 }, "16-PPM")

report:check { "STPPM's bits for a pulse", published = 3.375, computed = stppm.bits_per_pulse, tolerance = 1e-9 }
report:check { "8-PPM's rate over 16-PPM's", published = 1, computed = ppm8.nominal_rate / ppm16.nominal_rate }
report:check {
  "STPPM's gain in rate", published = 14, computed = 100 * (stppm.nominal_rate / ppm16.nominal_rate - 1),
  tolerance = 0.5, unit = "%",
}
for _, row in ipairs { { "16-PPM over STPPM", ppm16, stppm, 0.74 }, { "STPPM over 8-PPM", stppm, ppm8, 0.5 } } do
  local name, better, worse, published = table.unpack(row)
  report:check {
    name .. ", by energy", published = published, tolerance = 0.02, unit = "dB",
    computed = 10 * math.log(better.bits_per_pulse / worse.bits_per_pulse, 10),
  }
  report:check {
    ("%s, at %g"):format(name, target), published = published, at_least = 0, unit = "dB",
    computed = worse.curve:crossing(target) - better.curve:crossing(target),
    note = "The paper's figure counts energy alone. It is the limit at low error rates, so only the order is checked.",
  }
end
report:plot { ppm8.curve, stppm.curve, ppm16.curve, title = "Uncoded, d = 16" }
report:finish()
