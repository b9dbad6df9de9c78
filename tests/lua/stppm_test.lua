local brute_force = require "brute_force"

test("the code for d = 16 is Table B-1", function()
  local stage = dt.stppm { d = 16 }
  local inputs = { "000", "001", "010", "011", "100", "1010", "1011", "1100", "1101", "1110", "1111" }
  for index, position in ipairs { 17, 18, 19, 20, 21, 23, 24, 25, 26, 27, 28 } do
    local slots = 7 * #inputs[index]
    equal(tostring(stage:encode(inputs[index])), ("0"):rep(position - 1) .. "1" .. ("0"):rep(slots - position))
  end
  equal(dt.runlengths(stage:encode("1010 1111")).max, 32)
  equal(stage:info().bits_per_pulse, 3.375)
end)

test("the default q and the sizes are Table 5's", function()
  for _, row in ipairs {
    { 16, 7, 4, 11, 32 }, { 32, 10, 8, 37, 87 }, { 64, 17, 6, 36, 116 }, { 128, 27, 10, 131, 294 },
    { 256, 46, 12, 271, 595 }, { 512, 81, 11, 343, 969 },
  } do
    local d, q, states, words, longest_run = table.unpack(row)
    local info = dt.stppm { d = d }:info()
    equal(info.nominal_rate, 1 / q)
    equal(info.states, states)
    equal(info.edges, words + states - 1)
    equal(info.max_run, longest_run)
    equal(info.min_run, d)
  end
  near(dt.stppm { d = 1024 }:info().efficiency, 0.94231, 1e-5)
end)

test("soft output and the likeliest sequence are exact", function()
  for seed, args in ipairs { { d = 16 }, { d = 5 }, { d = 9, q = 6 }, { d = 7, p = 2 }, { d = 0 }, { d = 3, p = 3 } } do
    for _, accumulate in ipairs { false, true } do
      for _, bits in ipairs { 1, 6, 9 } do
        args.accumulate = accumulate
        local link = dt.link { dt.stppm(args), info_bits = bits }
        local worst, likeliest = brute_force.compare(link, 100 * seed + bits)
        near(worst, 0, 1e-4, link:source())
        equal(likeliest, true, link:source())
      end
    end
  end
end)

test("a frame has the worst case's slots and the mean case's energy", function()
  for _, args in ipairs { { d = 16 }, { d = 5, accumulate = true }, { d = 7, p = 2 } } do
    local stage, pulses, longest = dt.stppm(args), 0, 0
    for value = 0, 1023 do
      local slots = stage:encode(brute_force.bits_of(value, 10))
      pulses, longest = pulses + #slots:pulses() / 1024, math.max(longest, #slots)
    end
    local info = dt.link { stage, info_bits = 10 }:info()
    near(info.pulses, pulses, 1e-12)
    equal(info.slots, longest)
  end
end)

test("any d, p and q round-trip, and keep d across frame joins", function()
  math.randomseed(7)
  for seed = 1, 60 do
    local d, p, bits = math.random(0, 200), math.random(1, 3), math.random(1, 300)
    local q = dt.stppm { d = d, p = p }:info().q + math.random(0, 3) * math.random(0, 20)
    local link = dt.link { dt.stppm { d = d, p = p, q = q, accumulate = seed % 2 == 0 }, info_bits = bits }
    local joined = dt.bits("")
    for _, input in ipairs { dt.bits.random(bits, seed), ("1"):rep(bits), ("0"):rep(bits), ("1"):rep(bits) } do
      local slots = link:encode(input)
      equal(link:decode(slots), dt.bits(input), link:source())
      joined = joined .. slots
    end
    assert(dt.runlengths(joined).min >= d, link:source())
  end
end)

test("a lone stage returns its padding too", function()
  local stage = dt.stppm { d = 16 }
  equal(tostring(stage:decode(stage:encode("00111"))), "0011100")
  equal(tostring(stage:decode(stage:encode("00111"), { bits = 5 })), "00111")
  equal(#stage:decode(stage:encode("")), 0)
end)

test("a q with no finite code is refused with one that works", function()
  raises(function() return dt.stppm { d = 16, q = 6 } end, "q = 6", "smallest q that does is 7")
  raises(function() return dt.stppm { d = 4, q = 3 } end, "no finite code", "is 4")
end)
