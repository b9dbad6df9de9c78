-- Moving parity among eight Reed-Solomon words, and decoding four times, gains half a decibel on Galileo's code.
local report = dt.experiment { name = "pinned-galileo", source = "Collins and Hizlan, first example and Table 1" }
local staged = require "deadtime.staged_decoding"

local system = staged.new {
  gens = { 46321, 51271, 63667, 70535 },
  parity = { 104, 8, 26, 8, 68, 8, 26, 8 },
  known = { false, 8, 4, 2 }, -- one symbol in so many, at each pass
}
local DESIGN, CONVENTIONAL = -0.2, 0.33 -- dB, the inner code's Eb/N0
local bits = report.quick and 2e5 or 4e6

local passes = system:passes(DESIGN, bits)
for i, row in ipairs {
  { "none known", 0.104 },
  { "every eighth known", 0.0625, { right = 0.0429, why = "6.25% is the K = 11 code's entry, in Table A-6" } },
  { "every fourth known", 0.0113 },
  { "every second known", 0.00106 },
} do
  -- Errors come in bursts of a few symbols, and the paper's runs had 2 million bits.
  local wrong_symbols = row[2] * passes[i].share / 8 / (1 / bits + 1 / 2e6)
  report:check { "Table 1, symbol error rate, " .. row[1], published = row[2], misprint = row[3],
    computed = passes[i].ser, relative = 4 * math.sqrt(passes[i].burst / wrong_symbols) }
end
report:check { "mean parity symbols", published = 32, computed = 255 * (1 - system.outer:info().nominal_rate) }
system:report_passes(report, passes)

local estimates = system:estimate(report.quick and { -0.3, DESIGN } or { -0.4, -0.3, DESIGN, -0.1 },
  report.quick and { 0.3, 0.4 } or { 0.2, 0.3, 0.4 }, bits / 2)
report:check { "conventional Eb/N0 at BER 1e-6", published = CONVENTIONAL, computed = estimates.conventional.crossing,
  tolerance = 0.1, unit = "dB", note = staged.ESTIMATE }
report:check { "with re-decoding", published = DESIGN, computed = estimates.staged.crossing, tolerance = 0.12,
  unit = "dB", note = staged.ESTIMATE }
report:check { "gain", published = 0.5, computed = estimates.conventional.crossing - estimates.staged.crossing,
  tolerance = 0.15, unit = "dB", note = staged.ESTIMATE }

system:report_simulation(report, DESIGN, report.quick and { DESIGN } or { -0.6, -0.5, -0.4, DESIGN, 0, 0.1, 0.2 },
  report.quick and 16 or 96, estimates)
report:finish()
