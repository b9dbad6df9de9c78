local brute_force = require "brute_force"

test("a symbol's first bit is its most significant, and dead slots follow it", function()
  equal(tostring(dt.ppm { M = 4, d = 2 }:encode("01 11")), "010000000100")
  equal(tostring(dt.ppm { M = 4, accumulate = true }:encode("10 01")), "00010010")
end)

test("ten bits make four symbols of 8-PPM, and come back", function()
  local bits, stage = dt.bits("1011001101"), dt.ppm { M = 8 }
  local slots = stage:encode(bits)
  equal(#slots, 32)
  equal(stage:decode(slots), bits .. dt.bits("00"))
  equal(stage:decode(slots, { bits = 10 }), bits)
  local link = dt.link { stage, dt.awgn(), info_bits = 10 }
  equal(dt.sweep(link, { ebn0 = 30, frames = 100 })[1].bit_errors, 0)
end)

test("run lengths are the paper's", function()
  for _, case in ipairs { { 16, 16, 46 }, { 256, 1024, 1534 } } do
    local info = dt.ppm { M = case[1], d = case[2] }:info()
    equal(info.min_run, case[2])
    equal(info.max_run, case[3])
  end
  near(dt.ppm { M = 16, d = 16 }:info().efficiency, 0.125 / 0.1812966, 1e-6)
end)

test("soft output is exact, with padding and with the accumulator", function()
  for seed, case in ipairs { { 2, 6 }, { 4, 7 }, { 8, 8 }, { 16, 8 }, { 64, 7 } } do
    for _, accumulate in ipairs { false, true } do
      local link = dt.link { dt.ppm { M = case[1], d = 1, accumulate = accumulate }, info_bits = case[2] }
      local worst, likeliest = brute_force.compare(link, 10 * seed)
      near(worst, 0, 1e-4, link:source())
      if case[2] % math.log(case[1], 2) == 0 then equal(likeliest, true, link:source()) end
    end
  end
end)

test("an empty symbol is an erasure, and two pulses are a fair draw", function()
  local bits, report = dt.ppm { M = 4 }:decode("0000 0001")
  equal(tostring(bits), "0011")
  equal(report.ok, false)
  equal(report.erased, 2)
  local ones = #dt.ppm { M = 4 }:decode(("0101"):rep(4000)):pulses() - 4000
  near(ones, 2000, 4 * 32)
end)

test("keeping the strongest slots equals giving the rest their mean", function()
  local options = { log_ratios = true, soft = true }
  local _, kept = dt.ppm { M = 8, keep = 2 }:decode({ 1, -3, 2, 0.5, -1, 3, 1.5, 4 }, options)
  local _, whole = dt.ppm { M = 8 }:decode({ 2, -3, 2, 2, -1, 2, 2, 2 }, options)
  for i = 1, 3 do near(kept.soft[i], whole.soft[i], 1e-5) end
end)

test("drawn symbols and simulated slots give the same error rate", function()
  local want = 7.43 -- dB for BER 1e-5, from the closed form
  near(dt.closed_form(dt.link { dt.ppm { M = 16 }, dt.awgn() }, { ebn0 = { 5, 9 } }):crossing(1e-5), want, 0.005)
  for _, slot_by_slot in ipairs { false, true } do
    local link = dt.link { dt.ppm { M = 16, d = 16 }, dt.awgn(), slot_by_slot = slot_by_slot }
    local exact, point = dt.closed_form(link, { ebn0 = 3 })[1], dt.sweep(link, { ebn0 = 3, frames = 400 })[1]
    near(point.ber / exact.ber, 1, 4 * 1.11 / math.sqrt(400 * 1024 * exact.ser))
  end
end)

test("wrong parameters are named", function()
  raises(function() return dt.ppm { M = 12 } end, "dt.ppm", "M must be a power of two", "12")
  raises(function() return dt.ppm {} end, "M is required")
  raises(function() return dt.ppm { M = "16" } end, "M must be an integer", '"16"')
  raises(function() return dt.ppm { M = 16, d = -1 } end, "d must be", "-1")
  raises(function() return dt.ppm { M = 16, d = 0 / 0 } end, "d must be", "nan")
  raises(function() return dt.ppm { m = 16 } end, "'m'", "did you mean 'M'")
  raises(function() return dt.ppm { M = 4, acumulate = true } end, "did you mean 'accumulate'")
  raises(function() return dt.ppm { M = 4, keep = 5 } end, "keep must be at most M = 4")
  raises(function() return dt.ppm(16) end, "table of named parameters", "16")
  raises(function() return dt.ppm { 16 } end, "parameters need names")
  raises(function() return dt.ppm { M = 4 }:decode("01000") end, "5 bits", "4 and 8")
end)
