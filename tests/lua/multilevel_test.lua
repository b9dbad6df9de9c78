local ROW_1 = { { 1, 1, 1 }, { 5, 7, 0 } }
local WORDS = { "101010", "010100", "100100", "001000", "101000", "010000", "000100", "100010" }

local presets = { { example = 1 }, { example = 2 } }
for row = 1, 3 do
  for _, runs in ipairs { { 1, 3 }, { 2, 7 }, { 1, 7 }, { 0, 2 }, { 3, 11 } } do
    presets[#presets + 1] = { row = row, d = runs[1], k = runs[2] }
  end
end

test("each level is the convolutional code's output, delayed", function()
  local lambda, data = 3, dt.bits.random(20, 1)
  local coded, want = dt.conv { gens = ROW_1 }:encode(data), {}
  for time = 0, #coded // 3 + 2 * lambda - 1 do
    local label = 0
    for level = 1, 3 do
      local step = time - (3 - level) * lambda
      label = 2 * label + (step >= 0 and step < #coded // 3 and coded[3 * step + level] or 0)
    end
    want[#want + 1] = WORDS[label + 1]
  end
  equal(tostring(dt.multilevel { gens = ROW_1, words = WORDS, lambda = lambda }:encode(data)), table.concat(want))
end)

test("every preset keeps its runs across frames, and round-trips any input", function()
  for seed, preset in ipairs(presets) do
    local code = dt.tang_lin(preset)
    local info = code:info()
    assert(info.min_run >= (preset.d or 1) and info.max_run <= (preset.k or 7))
    for _, data in ipairs { dt.bits(("0"):rep(60)), dt.bits(("1"):rep(61)), dt.bits "1", dt.bits.random(997, seed) } do
      local slots = code:encode(data)
      local runs = dt.runlengths(slots .. slots)
      assert(runs.min >= info.min_run and runs.max <= info.max_run)
      equal(code:decode(slots, { bits = #data }), data)
      equal(#code:decode(dt.bits.random(#slots, seed), { bits = #data }), #data)
    end
  end
end)

test("the decoder corrects any errors below half the free distance", function()
  math.randomseed(1)
  for seed, preset in ipairs(presets) do
    local code, data = dt.tang_lin(preset), dt.bits.random(36, seed)
    local slots, info = code:encode(data), code:info()
    for _ = 1, 60 do
      -- Errors do most harm together in one word, or where the delays bring them to one step.
      local received, place = slots, math.random(#slots)
      for _ = 1, (info.free_distance - 1) // 2 do
        received = received:flip((place + math.random(0, 1) * info.lambda * info.word_length
          + math.random(info.word_length)) % #slots + 1)
      end
      equal(code:decode(received), data)
    end
  end
end)

test("no two codewords are nearer than the free distance", function()
  for _, preset in ipairs(presets) do
    local code = dt.tang_lin(preset)
    local least, data = code:info().free_distance, dt.bits.random(150, 1)
    local slots = code:encode(data)
    for place = 1, 149 do
      assert(slots:distance(code:encode(data:flip(place))) >= least)
      assert(slots:distance(code:encode(data:flip(place):flip(place + 1))) >= least)
    end
  end
end)

test("distances, coefficients and the least lambda of the examples", function()
  for number, want in ipairs { { "1,2,3", 6, 9 / 8, 5 }, { "2,2,4", 8, 7 / 8, 4 } } do
    local info = dt.tang_lin { example = number }:info()
    equal(table.concat(info.distance_profile, ","), want[1])
    equal(info.free_distance, want[2])
    equal(info.error_coefficient, want[3])
    equal(info.lambda_min, want[4])
    assert(dt.tang_lin { example = number, lambda = want[4] - 1 }:info().free_distance < want[2])
  end
end)

test("the largest concatenable sets have their known sizes, and do concatenate", function()
  for _, want in ipairs {
    { 1, 3, 9, 5, 10 }, { 1, 3, 10, 13, 9 }, { 1, 3, 15, 70, 78 }, { 2, 7, 10, 11, 4 }, { 2, 7, 11, 12, 10 },
    { 2, 7, 16, 65, 64 }, { 1, 7, 6, 6, 4 }, { 1, 7, 8, 14, 11 }, { 1, 7, 12, 82, 85 },
  } do
    local d, k, length, even, odd = table.unpack(want)
    local set, joined = dt.concatenable_words { d = d, k = k, length = length }, {}
    equal(("%d+%d=%d"):format(#set.even, #set.odd, #set), ("%d+%d=%d"):format(even, odd, even + odd))
    for _, word in ipairs(set) do joined[#joined + 1] = word .. table.concat(set, word) end
    local runs = dt.runlengths(dt.bits(table.concat(joined)))
    assert(runs.min >= d and runs.max <= k)
  end
end)

test("a frame's mean pulses count the flushed levels", function()
  local link, pulses = dt.link { dt.tang_lin { example = 1 }, info_bits = 8 }, 0
  for value = 0, 255 do pulses = pulses + #link:encode(dt.bits.from_bytes(string.char(value))):pulses() end
  near(link:info().pulses, pulses / 256, 1e-9)
end)

test("it works on every channel, and gives an outer code soft values", function()
  local code = dt.tang_lin { row = 2, d = 2, k = 7 }
  local function fer(stages, point)
    point.frames, stages.info_bits = 128, 500
    return dt.sweep(dt.link(stages), point)[1].fer
  end
  equal(fer({ code, dt.awgn() }, { ebn0 = 20 }), 0)
  equal(fer({ code, dt.poisson() }, { ns = 20, nb = 0 }), 0)
  equal(fer({ code, dt.bec() }, { p = 0.02 }), 0)
  local outer = { dt.conv { gens = { 7, 5 } }, dt.interleaver { size = 1004 }, code, dt.awgn(), iterations = 2 }
  assert(fer(outer, { esn0 = 6 }) < fer({ code, dt.awgn() }, { esn0 = 6 }) / 2)
end)

test("wrong parameters are named", function()
  local function make(args)
    args.gens, args.words = args.gens or ROW_1, args.words or WORDS
    return function() dt.multilevel(args) end
  end
  raises(make { words = { "10", "01" } }, "words", "8", "2")
  raises(make { gens = { 7, 5 }, words = { "100", "010", "001", "10" } }, "words[4]", "3 slots")
  raises(make { gens = { 7, 5 }, words = { "100", "010", "001", "010" } }, "words[2]", "words[4]")
  raises(make { gens = { 7, 5 }, words = { "100", "010", "001", 101 } }, "words[4]", "string")
  raises(make { gens = { 7, 5 }, words = { "100", "010", "001", "000" }, k = 9 }, "k", "no pulse")
  raises(make { gens = { 6, 5 }, words = { "100", "010", "001", "000" } }, "catastrophic")
  raises(make { gens = { { 1, 1, 1 }, { 1, 1, 1 } } }, "gens")
  raises(make { d = 2 }, "d must be at most 1", "2")
  raises(make { k = 6 }, "k must be at least 7", "6")
  raises(function() dt.tang_lin { row = 1 } end, "row, d and k")
  raises(function() dt.tang_lin { row = 1, d = 3, k = 3 } end, "raise k")
  raises(function() dt.concatenable_words { d = 3, k = 2, length = 8 } end, "k must be at least d = 3")
  raises(function() dt.concatenable_words { d = 0, k = 100, length = 64 } end, "length", "100000")
end)
