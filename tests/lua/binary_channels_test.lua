local function uncoded(channel) return dt.link { dt.bpsk(), channel, info_bits = 1001 } end

local function count(samples, value)
  local total = 0
  for _, sample in ipairs(samples) do total = total + (sample == value and 1 or 0) end
  return total
end

test("bsc inverts bits at its rate, and bec erases them to zeros", function()
  for _, p in ipairs { 0.001, 0.1, 0.4 } do
    local margin = 4 * math.sqrt(p / 1e6)
    near(dt.sweep(uncoded(dt.bsc()), { p = p, frames = 1000 })[1].ber, p, margin)
    near(dt.sweep(uncoded(dt.bec()), { p = p, frames = 1000 })[1].ber, p / 2, margin)
  end
end)

test("the ends of the range are exact", function()
  equal(dt.sweep(uncoded(dt.bsc()), { p = 0, frames = 50 })[1].bit_errors, 0)
  equal(dt.sweep(uncoded(dt.bec()), { p = 0, frames = 50 })[1].bit_errors, 0)
  local link = uncoded(dt.bec { p = 1 })
  equal(count(link:transmit(link:encode(dt.bits.random(1001, 1)), { seed = 1 }), 0), 1001)
end)

test("samples take the levels of the modulation", function()
  local link = dt.link { dt.ppm { M = 4 }, dt.bec(), info_bits = 400 }
  local slots = link:encode(dt.bits.random(400, 2))
  local samples = link:transmit(slots, { p = 0.25, seed = 1 })
  near(count(samples, 0.5), 200, 50)
  for index, sample in ipairs(samples) do assert(sample == 0.5 or sample == slots[index]) end
end)

test("a sample's soft value is the channel's log ratio", function()
  local _, report = dt.link { dt.bpsk(), dt.bsc(), info_bits = 2 }:decode({ 1, -1 }, { p = 0.1, soft = true })
  near(report.soft[1], math.log(9), 1e-5)
  near(report.soft[2], -math.log(9), 1e-5)
end)

test("a code needs no modulation before them", function()
  local link = dt.link { dt.linear { H = { "110", "101" } }, dt.bsc(), info_bits = 1000 }
  near(dt.sweep(link, { p = 0.1, frames = 500 })[1].ber, 3 * 0.1 ^ 2 * 0.9 + 0.1 ^ 3, 0.001)
end)

test("a chance out of range is refused", function()
  raises(function() dt.bsc { p = 0.6 } end, "p", "0.5", "0.6")
  raises(function() dt.bec { p = -1 } end, "p", "-1")
end)
