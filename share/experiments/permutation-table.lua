-- How large a permutation code must be to beat PPM.
local report = dt.experiment { name = "permutation-table", source = "Moision and Hamkins, Table 4" }

---@param d integer
---@param phrases integer
---@return number bits per slot, as the paper counts them: without rounding down to whole bits
---@return table
local function rate(d, phrases)
  local info = dt.permutation { d = d, phrases = phrases }:info()
  return info.log2_words / info.word_slots, info
end

---@param d integer
---@return integer
local function fewest_phrases_to_beat_ppm(d)
  local _, real_order = dt.best_order { d = d }
  local ppm, phrases = dt.rate { family = "ppm", d = d, M = real_order }.rate, 2
  while rate(d, phrases) <= ppm do phrases = phrases + 1 end
  return phrases
end

local misprints = {
  efficiency = {
    [128] = { right = 0.7925, why = "cut short, not rounded" },
    [256] = { right = 0.8117, why = "cut short, not rounded" },
  },
  phrases = { [1024] = { right = 583, why = "586 phrases beat PPM, but are not the fewest that do" } },
}
local rows = {}
for _, row in ipairs(report:published("dead-time").permutation) do
  local d, at = row.d, ", d = " .. row.d
  local bits_per_slot, info = rate(d, row.phrases)
  report:check { "log2 words" .. at, published = row.log2_words, computed = info.log2_words, tolerance = 1 }
  report:check {
    "log2 slots" .. at, published = row.log2_slots, computed = math.log(info.word_slots, 2), tolerance = 0.05,
  }
  report:check {
    "efficiency" .. at, published = row.efficiency, tolerance = 5e-4, misprint = misprints.efficiency[d],
    computed = bits_per_slot / dt.capacity { d = d, approximate = true },
  }
  report:check {
    "fewest phrases" .. at, published = row.phrases, computed = fewest_phrases_to_beat_ppm(d),
    misprint = misprints.phrases[d],
  }
  rows[#rows + 1] = { d, row.phrases, info.word_bits, info.word_slots, ("%.4f"):format(info.efficiency) }
end
report:note("The stage itself carries whole bits, and is measured against the exact capacity.")
report:table({ "d", "phrases", "bits", "slots", "efficiency" }, rows)
report:finish()
