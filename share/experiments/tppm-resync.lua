-- How soon TPPM's window detector finds its place again after an error, and what errors cost.
local report = dt.experiment { name = "tppm-resync", source = "Moision and Hamkins, Appendix A" }

local d, frames = 64, report.quick and 30 or 300

---For each error made in step, counts the symbols until the detector next finds a true pulse.
---@param tally table
---@param sent integer[]
---@param found integer[]
local function count_errors(tally, sent, found)
  local is_sent, last_true = {}, {}
  for index, offset in ipairs(sent) do is_sent[offset] = index end
  for index, offset in ipairs(found) do
    if is_sent[offset] then last_true[#last_true + 1] = index end
  end
  for place = 1, #last_true - 1 do
    local from, to = last_true[place], last_true[place + 1]
    local wrong = to - from - 1
    tally.symbols = tally.symbols + 1
    if wrong > 0 then
      tally.errors, tally.wrong = tally.errors + 1, tally.wrong + wrong
      if wrong == 1 then tally.at_once = tally.at_once + 1 end
      if is_sent[found[to]] - is_sent[found[from]] ~= to - from then tally.slips = tally.slips + 1 end
    end
  end
end

---@param M integer
---@return table
local function measure(M)
  local link = dt.link { dt.tppm { M = M, d = d, detector = "window" }, dt.awgn { esn0 = 8.5 } }
  local tally = { symbols = 0, errors = 0, at_once = 0, wrong = 0, slips = 0 }
  for seed = 1, frames do
    local slots = link:encode(dt.bits.random(link:info().info_bits, seed))
    local decoded = link:decode(link:transmit(slots, { seed = seed }))
    count_errors(tally, slots:pulses(), link:encode(decoded):pulses())
  end
  return tally
end

local rows = {}
for _, M in ipairs { 4, 16, 32 } do
  local tally = measure(M)
  local q, share = tally.errors / tally.symbols, tally.at_once / tally.errors
  report:check {
    ("back in step at the next symbol, M = %d"):format(M), published = (1 - q) * (2 * M - 1) / (3 * M),
    computed = share, tolerance = 4 * math.sqrt(share * (1 - share) / tally.errors),
    note = "(1 - q)(2M - 1) / 3M at the measured error rate q, within four standard deviations. The appendix "
      .. "writes e = 0 for its condition, and means that e is not 0.",
  }
  rows[#rows + 1] = {
    M, ("%.4f"):format(q), tally.errors, ("%.2f"):format(tally.wrong / tally.errors),
    ("%.4f"):format(tally.slips / tally.errors),
  }
end
report:table({ "M", "q", "errors", "wrong pulses in each", "share that gain or lose a symbol" }, rows)

local target, plot, crossing = report.quick and 1e-3 or 1e-5, { title = "Uncoded, M = 32, d = 64" }, {}
for index, row in ipairs {
  { "PPM", dt.ppm { M = 32, d = d } },
  { "TPPM, sequence detector", dt.tppm { M = 32, d = d } },
  { "TPPM, window detector", dt.tppm { M = 32, d = d, detector = "window" } },
} do
  plot[index] = dt.sweep(dt.link { row[2], dt.awgn(), info_bits = 1000, label = row[1] },
    { ebn0 = dt.range(2, 10, 0.5), frame_errors = report.quick and 50 or 100, min_ber = target })
  crossing[index] = plot[index]:crossing(target)
end
local loss = (" detector's loss to PPM at %g"):format(target)
report:show { "sequence" .. loss, computed = crossing[2] - crossing[1], unit = "dB" }
report:show { "window" .. loss, computed = crossing[3] - crossing[1], unit = "dB" }
report:plot(plot)
report:finish()
