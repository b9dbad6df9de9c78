-- Capacity, rates and run-length distributions.

test("capacity is right to 1e-12 of itself, up to d = 1e9", function()
  -- Roots of the characteristic equation, found by mpmath at 40 digits.
  for _, row in ipairs {
    { 1, nil, 0.69424191363061730174 }, { 1024, nil, 0.0074210992365500381660 },
    { 1e6, nil, 1.6422706711273009498e-5 }, { 1e9, nil, 2.5740169561911774832e-8 },
    { 1, 3, 0.55146308974559554712 }, { 2, 7, 0.51736957619784231434 }, { 1, 7, 0.67928626374726409017 },
    { 1e6, 1e6 + 1, 9.9999850000233663963e-7 }, { 1e6, 2e6, 1.6422691614608082631e-5 },
  } do
    near(dt.capacity { d = row[1], k = row[2] } / row[3], 1, 1e-12, "d = " .. row[1])
  end
end)

test("capacity at the edges, and C(d, inf) = C(d - 1, 2d - 1)", function()
  equal(dt.capacity { d = 0 }, 1)
  equal(dt.capacity { d = 5, k = 5 }, 0)
  equal(dt.capacity { d = 5, k = math.huge }, dt.capacity { d = 5 })
  for _, d in ipairs { 1, 2, 17, 1000, 1000000 } do
    near(dt.capacity { d = d - 1, k = 2 * d - 1 } / dt.capacity { d = d }, 1, 1e-12)
  end
end)

test("approximate and nonpulsed capacities", function()
  near(dt.capacity { d = 512, approximate = true }, 0.0132008, 5e-8)
  near(dt.capacity { d = 512, M = 2, approximate = true }, 0.0131796, 5e-8)
  near(dt.capacity { d = 512, M = 2 }, 0.01320075, 5e-9)
  near(dt.capacity { d = 64, M = 16 }, 1 / 16, 1e-15)
  equal(dt.capacity { d = 49, M = 16 }, dt.capacity { d = 64, M = 16 }, "d / M is rounded up")
end)

test("the best order beats every other", function()
  for _, family in ipairs { "ppm", "tppm" } do
    for _, d in ipairs { 0, 1, 3, 16, 77, 1024, 100000 } do
      local power, real = dt.best_order { family = family, d = d }
      local function rate(M) return dt.rate { family = family, d = d, M = M }.rate end
      for bits = 1, 20 do assert(rate(1 << bits) <= rate(power)) end
      assert(rate(real * 1.001) < rate(real) and rate(math.max(2, real * 0.999)) < rate(real))
    end
  end
  equal(dt.best_order { d = 16 }, 16, "8-PPM and 16-PPM tie")
end)

test("each family's rate is that of the stage it names", function()
  for _, d in ipairs { 0, 5, 100 } do
    local rates = dt.rates { d = d }
    equal(#rates, 6)
    for _, rate in ipairs(rates) do
      local info = load("return " .. rate.source)():info()
      near(rate.rate, info.nominal_rate, 1e-15, rate.source)
      near(rate.bits_per_pulse, info.bits_per_pulse, 1e-12, rate.source)
      equal(rate.max_run, info.max_run or math.huge, rate.source)
      assert(rate.min_run >= d and rate.efficiency <= 1)
      contains(rates, rate.source)
    end
  end
end)

test("a family too large to build names no stage", function()
  local rates = dt.rates { d = 1e9 }
  equal(#rates, 2)
  equal(rates[1].source, nil)
end)

test("an enumerative code's run lengths are those of all its words in every order", function()
  for _, settings in ipairs { { d = 2, k = 6, length = 17 }, { d = 0, k = 2, length = 8 }, { d = 3, length = 14 } } do
    local code, pulses, within, leading, trailing = dt.enumerative(settings), 0, {}, {}, {}
    local bits = code:info().word_bits
    local function add(counts, run) counts[run] = (counts[run] or 0) + 1 end
    for value = 0, (1 << bits) - 1 do
      local offsets = code:encode(dt.bits.from_bytes((">I2"):pack(value)):sub(17 - bits, 16)):pulses()
      for index, offset in ipairs(offsets) do
        add(index == 1 and leading or within, offset - (offsets[index - 1] or -1) - 1)
      end
      if #offsets > 0 then add(trailing, settings.length - 1 - offsets[#offsets]) end
      pulses = pulses + #offsets
    end
    for run = 0, settings.length do -- a longer run may span an empty word
      local count = within[run] or 0
      for before = 0, run do count = count + (trailing[before] or 0) * (leading[run - before] or 0) / (1 << bits) end
      near(dt.run_distribution(code).probability[run] or 0, count / pulses, 1e-12, "run " .. run)
    end
  end
end)

test("times become whole slots and bits per second", function()
  for slots = 1, 3000 do equal(dt.dead_slots { dead_time = tonumber(slots .. "e-8"), slot_time = 1e-8 }, slots) end
  equal(dt.dead_slots { dead_time = 10.241e-6, slot_time = 1e-8 }, 1025)
  equal(dt.dead_slots { dead_time = 0, slot_time = 1 }, 0)
  near(dt.throughput { dead_time = 10.24e-6, slot_time = 1e-8 }, 742109.92, 0.01)
  near(dt.throughput { dead_time = 10.24e-6, slot_time = 1e-8, family = "ppm" }, 1e8 * 8 / 1280, 1e-6)
end)

test("the distribution that reaches capacity has that entropy for each slot", function()
  for _, constraint in ipairs { { d = 0 }, { d = 16 }, { d = 2, k = 7 }, { d = 1024 }, { d = 3, k = 3 } } do
    local runs, entropy = dt.run_distribution(constraint), 0
    for _, chance in ipairs(runs.y) do entropy = entropy - chance * math.log(chance, 2) end
    near(entropy / (runs.mean + 1), dt.capacity(constraint), 1e-11)
    equal(runs.min, constraint.d)
    equal(runs.max, constraint.k or math.huge)
  end
end)

test("exact run lengths of small codes, worked out on paper", function()
  local ppm = dt.run_distribution(dt.link { dt.ppm { M = 2, d = 3 }, dt.awgn() })
  equal(table.concat(ppm.x, " ") .. ": " .. table.concat(ppm.y, " "), "3 4 5: 0.25 0.5 0.25")
  local stppm = dt.run_distribution(dt.stppm { d = 16 })
  equal(stppm.probability[32], 1 / 256, "1010, then 1111")
  equal(stppm.probability[16], 3 / 128, "100 or 1111, then 000")
  near(stppm.mean + 1, 3.375 * 7, 1e-12)
  near(dt.run_distribution(dt.npm { d = 64 }).mean, 95, 1e-9)
  contains(stppm, "16 to 32")
  contains(select(2, dt.run_distribution(dt.bpsk())), "dt.bpsk")
  contains(select(2, dt.run_distribution(dt.interleaver { size = 8 })), "no modulation")
end)

test("questions with no answer say why", function()
  raises(function() dt.capacity { d = 4, k = 3 } end, "k must be at least d = 4", "3")
  raises(function() dt.capacity { d = 4, k = 9, M = 2 } end, "M", "k = 9")
  raises(function() dt.rate { family = "ppm", d = 4, q = 3 } end, "q does not apply", "ppm")
  raises(function() dt.rate { family = "ppm", dead_time = 1 } end, "dead_time and slot_time")
  raises(function() dt.rates { d = 1, dead_time = 1 } end, "not both")
  raises(function() dt.dead_slots { dead_time = 1e6, slot_time = 1e-18 } end, "at most")
  raises(function() dt.run_distribution { d = 1e9 } end, "limit")
  raises(function() dt.run_distribution(dt.bits "01") end, "a stage or a link")
end)
