local function awgn_link(args, iterations)
  return dt.link { dt.turbo(args), dt.bpsk(), dt.awgn(), iterations = iterations }
end

test("the codeword is the data, two recursive parities and two tails", function()
  local size, data = 40, dt.bits.random(40, 1)
  local code = dt.turbo { gens = { 13, 15 }, feedback = 13, size = size, spread = 3, seed = 7 }
  local constituent = dt.conv { gens = { 13, 15 }, feedback = 13 }
  local first = constituent:encode(data)
  local second = constituent:encode(dt.interleaver { size = size, spread = 3, seed = 7 }:encode(data))
  local want = {}
  for t = 1, size do want[t] = ("%d%d%d"):format(first[2 * t - 1], first[2 * t], second[2 * t]) end
  equal(code:encode(data), dt.bits(table.concat(want)) .. first:sub(81, 86) .. second:sub(81, 86))
end)

test("every rate has its length and round-trips, through a few errors too", function()
  for rate, length in pairs { ["1/3"] = 600, ["2/5"] = 500, ["1/2"] = 400, ["2/3"] = 300 } do
    for memory, gens in ipairs { { 3, 2 }, { 7, 5 }, { 13, 15 }, { 23, 35 } } do
      for _, puncture in ipairs { "periodic", "random" } do
        local code = dt.turbo { gens = gens, size = 200, rate = rate, puncture = puncture }
        local data = dt.bits.random(400, memory)
        local word = code:encode(data)
        equal(#word, 2 * (length + 4 * memory))
        equal(code:decode(word), data)
        if memory > 1 and puncture == "periodic" then equal(code:decode(word:flip(1):flip(#word - 99)), data) end
      end
    end
  end
end)

test("the ways to name the polynomials agree", function()
  local data = dt.bits.random(30, 2)
  local want = dt.turbo { gens = { 7, 5 }, feedback = 7, size = 30 }:encode(data)
  for _, args in ipairs { {}, { gens = { 7, 5 } }, { gens = 5, feedback = 7 }, { gens = { "5" }, feedback = "7" },
    { gens = { 5, 7 }, feedback = 7 } } do
    args.size = 30
    equal(dt.turbo(args):encode(data), want)
  end
end)

-- With the second encoder's outputs erased, the code has no cycles and one iteration is exact.
test("soft outputs equal brute force when only one encoder is heard", function()
  local size, code, observed, prior = 6, dt.turbo { size = 6, iterations = 2 }, {}, { 0.3, -1, 0, 0.5, 2, -0.2 }
  for place = 1, 26 do observed[place] = (place <= 18 and place % 3 == 0 or place > 22) and 0 or 2 * math.sin(place) end
  local sums = {}
  for place = 1, 26 do sums[place] = { [0] = 0, 0 } end
  for value = 0, 63 do
    local data, cost = dt.bits.from_bytes(string.char(value)):sub(3, 8), 0
    local word = code:encode(data)
    for place = 1, 26 do cost = cost + word[place] * observed[place] end
    for place = 1, size do cost = cost + data[place] * prior[place] end
    for place = 1, 26 do sums[place][word[place]] = sums[place][word[place]] + math.exp(-cost) end
  end
  local function posterior(place) return math.log(sums[place][0] / sums[place][1]) end
  local _, report = dt.link { code }:decode(observed, { soft = true, log_ratios = true, prior = prior })
  for t = 1, size do
    near(report.soft[t], posterior(3 * t - 2) - prior[t], 1e-4)
    for place = 3 * t - 2, 3 * t - 1 do near(report.extrinsic[place], posterior(place) - observed[place], 1e-4) end
  end
end)

test("iterations carry over between the link's passes", function()
  local function errors(inner, outer)
    return dt.sweep(awgn_link({ size = 256, iterations = inner }, outer), { ebn0 = 1, frames = 64 })[1].bit_errors
  end
  equal(errors(1, 6), errors(6, 1))
  assert(errors(6, 1) < errors(1, 1) / 4)
end)

test("an early stop costs next to no errors", function()
  local function fer(early_stop)
    return dt.sweep(awgn_link { size = 256, early_stop = early_stop }, { ebn0 = 1, frames = 1000 })[1].fer
  end
  near(fer(true) / fer(false), 1, 0.03)
end)

test("no errors at 40 dB, and erasures are filled", function()
  equal(dt.sweep(awgn_link { size = 500, rate = "2/3" }, { ebn0 = 40, frames = 32 })[1].bit_errors, 0)
  local link = dt.link { dt.turbo { size = 500, spread = 10 }, dt.bec() }
  equal(dt.sweep(link, { p = 0.3, frames = 32 })[1].bit_errors, 0)
end)

test("the bound gives the recomputed table", function()
  local want = {
    ["1/3"] = { 7.810e-6, 1.081e-6, 1.151e-7, open = 2.814e-6 },
    ["2/5"] = { 2.266e-5, 4.105e-6, 6.865e-7, open = 8.512e-6 },
    ["1/2"] = { 1.112e-4, 1.966e-5, 4.507e-6, open = 3.547e-5 },
  }
  for rate, values in pairs(want) do
    for index, point in ipairs(dt.turbo_bound { size = 192, rate = rate, ebn0 = { 3, 4, 5 } }) do
      near(point.ber / values[index], 1, 5e-4, rate)
    end
    near(dt.turbo_bound { size = 192, rate = rate, ebn0 = 4, open_end = true }[1].ber / values.open, 1, 5e-4, rate)
  end
  near(dt.cutoff_threshold { rate = 1 / 3 }, 2.031, 5e-4)
  near(dt.cutoff_threshold { rate = 2 / 3 }, 3.056, 5e-4)
end)

test("wrong parameters are named", function()
  raises(function() dt.turbo { size = 64, gens = { 7, 5, 3 } } end, "gens", "{7, 5, 3}")
  raises(function() dt.turbo { size = 64, gens = { 7, 5 }, feedback = 6 } end, "feedback", "6")
  raises(function() dt.turbo { size = 64, gens = 5 } end, "feedback")
  raises(function() dt.turbo { size = 64, gens = { 7, 7 } } end, "differ")
  raises(function() dt.turbo { size = 64, gens = { 7, 8 } } end, "octal", "8")
  raises(function() dt.turbo { size = 64, gens = { 45, 67 } } end, "16 states", "32")
  raises(function() dt.turbo { size = 64, rate = "3/4" } end, "rate", "3/4")
  raises(function() dt.turbo { size = 64, spread = 40 } end, "spread", "40")
  raises(function() dt.turbo_bound { size = 64, ebn0 = { 1, "x" } } end, "ebn0", "x")
  raises(function() dt.turbo_bound { size = 64, ebn0 = 1, gens = 5 } end, "dt.turbo_bound", "feedback")
end)

test("a replay shows every run of the first decoder, and errs as the sweep did", function()
  local link = awgn_link({ size = 64, iterations = 3 }, 2)
  local point = dt.sweep(link, { ebn0 = -3, frames = 1 })[1]
  local replay = link:replay(point, 1)
  equal(replay.bit_errors, point.bit_errors)
  equal(#replay.trellises, 6)
end)

test("certain observations still give certain extrinsics", function()
  local code, observed = dt.turbo { size = 50 }, {}
  local word = code:encode(dt.bits.random(50, 1))
  for place = 1, #word do observed[place] = 100 - 200 * word[place] end
  local _, report = dt.link { code }:decode(observed, { soft = true, log_ratios = true })
  for place = 1, #word do assert(report.extrinsic[place] * (1 - 2 * word[place]) > 15) end
end)
