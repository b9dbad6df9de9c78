local function cc() return dt.conv { gens = { 7, 5 }, feedback = 7 } end
local function bits_in(stages) return dt.link(stages):info().info_bits end

test("info_bits is the most that fits a stage of fixed size, else whole blocks within 4096", function()
  equal(bits_in { cc(), dt.interleaver { size = 512 }, dt.stppm { d = 16 } }, 254)
  equal(bits_in { dt.conv { gens = { 7, 5, 7 } }, dt.interleaver { size = 512 } }, 168)
  equal(bits_in { dt.rs { n = 255, k = 223 }, dt.interleaver { size = 4096 } }, 2 * 223 * 8)
  equal(bits_in { dt.rs { n = 15, k = 9 }, dt.ppm { M = 16 } }, 113 * 36)
  equal(bits_in { dt.rs { n = 255, k = 223, depth = 5 } }, 5 * 223 * 8)
  equal(bits_in { dt.ppm { M = 8 } }, 4095)
  equal(bits_in { cc(), dt.ppm { M = 8 } }, 4096)
end)

test("conflicts of size are errors", function()
  for _, bits in ipairs { 100, 255 } do
    raises(function() return dt.link { cc(), dt.interleaver { size = 512 }, info_bits = bits } end, "info_bits = 254")
  end
  raises(function() return dt.link { dt.interleaver { size = 64 }, cc(), dt.interleaver { size = 128 } } end,
    "size 128", "132 bits")
  raises(function() return dt.link { dt.ppm { M = 65536 }, info_bits = 2 ^ 26 } end, "limit")
  raises(function() return dt.link { cc(), info_bits = 8 }:encode("101") end, "exactly info_bits = 8", "3")
end)

test("stages out of order are errors", function()
  raises(function() return dt.link { dt.ppm { M = 4 }, cc() } end, "follow the modulation")
  raises(function() return dt.link { dt.bpsk(), dt.awgn(), cc() } end, "must come last")
  raises(function() return dt.link { cc(), dt.awgn() } end, "needs a modulation")
  raises(function() return dt.link { dt.ppm { M = 4 }, dt.awgn } end, "entry 2", "function")
  raises(function() return dt.link { cc(), nil, dt.bpsk() } end, "entry 2", "nil")
  raises(function() return dt.link {} end, "needs a code or a modulation")
  raises(function() return dt.link { cc(), iteration = 2 } end, "did you mean 'iterations'")
  raises(function() return dt.link { cc(), stop = "soon" } end, '"auto", "never" or "stable"', '"soon"')
  raises(function() return dt.loop { dt.bpsk(), dt.awgn() } end, "end of the link")
  local endless = {}
  endless[1] = endless
  raises(function() return dt.link(endless) end, "nested")
end)

test("an error points at the user's line", function()
  local _, message = pcall(function() return (dt.ppm { M = 3 }) end)
  assert(message:find("link_test%.lua:%d+: dt.ppm"), message)
end)

test("rates count tails, and a link's source builds it again", function()
  local link = dt.link {
    dt.conv { gens = { 171, 133 } }, dt.bpsk(), dt.awgn { ebn0 = 2.5 }, info_bits = 7, slot_time = 1e-6,
  }
  equal(link:info().nominal_rate, 0.5)
  equal(link:info().rate, 7 / 26)
  near(link:info().bits_per_second, 7e6 / 26, 1e-6)
  equal(load("return " .. link:source())():source(), link:source())
  contains(link, "CC -> BPSK", "dt.conv{gens={171, 133}", "26")
end)

test("Eb/N0 and Es/N0 set the noise", function()
  local puncture = { "1", "0" }
  local half = dt.link { dt.conv { gens = { 7, 5 }, tail = false }, dt.bpsk(), dt.awgn() }
  local whole = dt.link { dt.conv { gens = { 7, 5 }, tail = false, puncture = puncture }, dt.bpsk(), dt.awgn() }
  local ppm = dt.link { dt.ppm { M = 16, d = 4 }, dt.awgn() }
  for _, case in ipairs {
    { whole, { esn0 = 3.150 }, 1, 0.4920 }, { half, { ebn0 = 0 }, 1, 1 }, { ppm, { ebn0 = 0 }, 0, math.sqrt(1 / 8) },
  } do
    local link, point, level, sigma = table.unpack(case)
    local sum, squares, fourths, n = 0, 0, 0, 100000
    for _, sample in ipairs(link:transmit(("0"):rep(n), point)) do
      local x = (sample - level) / sigma
      sum, squares, fourths = sum + x, squares + x ^ 2, fourths + x ^ 4
    end
    near(sum / n, 0, 4 / math.sqrt(n))
    near(squares / n, 1, 4 * math.sqrt(2 / n))
    near(fourths / n, 3, 4 * math.sqrt(96 / n))
  end
  raises(function() return ppm:transmit("01", {}) end, "ebn0 or esn0 is required")
  raises(function() return ppm:transmit("01", { ebno = 3 }) end, "did you mean 'ebn0'")
  raises(function() return ppm:transmit("01", { ebn0 = 3, esn0 = 3 }) end, "not both")
end)

test("quantized samples take 2^quantize values, and one bit is a hard decision", function()
  for _, bits in ipairs { 1, 3 } do
    local link, seen, count = dt.link { dt.bpsk(), dt.awgn { quantize = bits } }, {}, 0
    for _, sample in ipairs(link:transmit(dt.bits.random(5000), { esn0 = 0 })) do
      count, seen[sample] = count + (seen[sample] and 0 or 1), true
    end
    equal(count, 1 << bits)
    near(dt.sweep(link, { esn0 = 0, frames = 100 })[1].ber, 0.0786496, 4 * math.sqrt(0.0786 / 409600))
  end
end)

test("a frame crosses a noisy link by hand", function()
  local link = dt.link {
    cc(), dt.interleaver { size = 512, spread = 12 }, dt.stppm { d = 16 }, dt.awgn(), iterations = 8,
  }
  local bits = dt.bits.random(254, 9)
  local slots = link:encode(bits)
  local samples = link:transmit(slots, { ebn0 = 4, seed = 2 })
  equal(#samples, #slots)
  local decoded, report = link:decode(samples, { ebn0 = 4 })
  equal(decoded, bits)
  equal(report.ok, true)
  equal(report.iterations, 8)
  samples[7] = 0 / 0
  raises(function() return link:decode(samples, { ebn0 = 4 }) end, "entry 7", "NaN")
  raises(function() return link:decode("0101") end, "3598 slots", "4")
end)

local function permutation_of(stage, size)
  local order, width = {}, math.ceil(math.log(size, 2))
  for plane = width - 1, 0, -1 do
    local input = {}
    for i = 1, size do input[i] = (i - 1) >> plane & 1 end
    local output = stage:encode(input)
    for j = 1, size do order[j] = (order[j] or 0) * 2 + output[j] end
  end
  return order
end

test("an interleaver keeps its spread", function()
  for _, case in ipairs { { 512, 12 }, { 512, 16 }, { 4096, 45 }, { 50, 5 }, { 8, 2 } } do
    local size, spread = table.unpack(case)
    local order, seen = permutation_of(dt.interleaver { size = size, spread = spread }, size), {}
    for i, value in ipairs(order) do
      assert(not seen[value])
      seen[value] = true
      for j = i + 1, math.min(i + spread - 1, size) do assert(math.abs(order[j] - value) >= spread) end
    end
  end
  raises(function() return dt.interleaver { size = 512, spread = 40 } end, "spread = 40", "up to 16")
end)

test("a seed's permutation never changes", function()
  equal(table.concat(permutation_of(dt.interleaver { size = 16 }, 16), " "), "13 0 15 7 8 5 1 6 12 11 9 14 2 10 3 4")
  equal(table.concat(permutation_of(dt.interleaver { size = 512, spread = 12 }, 512), " ", 505),
    "406 268 40 58 309 348 420 438")
end)

test("a given permutation counts from 1 or from 0, and a lone interleaver takes any length", function()
  for _, permutation in ipairs { { 2, 3, 1 }, { 1, 2, 0 } } do
    local stage = dt.interleaver { permutation = permutation }
    equal(tostring(stage:encode("100 01")), "001100")
    equal(tostring(stage:decode("001100")), "100010")
  end
  raises(function() return dt.interleaver { permutation = { 1, 1, 2 } } end, "permutation", "twice")
  raises(function() return dt.interleaver { permutation = { 1, 4, 2 } } end, "permutation", "from 1 to 3", "4")
  raises(function() return dt.interleaver {} end, "size is required")
end)
