local NASA, GALILEO = { 171, 133 }, { 46321, 51271, 63667, 70535 }

local function encoded(params, input) return tostring(dt.conv(params):encode(dt.bits(input))) end

test("tap order, tails, inversion and puncturing", function()
  equal(encoded({ gens = { 13, 17 } }, "1"), "11011111")
  contains(dt.conv { gens = { 13, 17 } }, "1+D^2+D^3, 1+D+D^2+D^3")
  equal(encoded({ gens = NASA }, "1"), "11101111000111")
  equal(encoded({ gens = NASA }, "1010011"), "11100001110110001111011011")
  near(dt.link { dt.conv { gens = NASA }, info_bits = 7 }:info().rate, 7 / 26, 1e-12)
  equal(encoded({ gens = { 5, 7 }, puncture = { "101", "110" }, tail = false }, "101100"), "11101001")
  for _, params in ipairs { { gens = NASA, invert = { false, true }, tail = false }, { ccsds = true, tail = false } } do
    equal(dt.conv(params):encode(dt.bits.from_bytes "\x1A\xCF\xFC\x1D"):bytes(), "\x56\x08\x1C\x97\x1A\xA7\x3D\x3E")
  end
  equal(encoded({ gens = { 5, 7, 3 } }, "1"), "110011111")
  equal(tostring(dt.conv { gens = { 5, 7 } }:decode(dt.bits "110100101011")), "1011")
end)

test("each wrong parameter is named", function()
  for _, case in ipairs {
    { { gens = { 171, 181 } }, "gens", "181", "octal" },
    { { gens = { 200000, 1 } }, "gens", "16" },
    { { gens = { 7, 5 }, K = 2 }, "K", "3" },
    { { gens = { 7, 5 }, feedback = 3 }, "feedback" },
    { { gens = { 7, 5 }, puncture = { "10" } }, "puncture" },
    { { gens = { 7, 5 }, invert = { 1, 0 } }, "invert" },
    { { gens = { 7, 5 }, decoder = "fano" }, "decoder", "viterbi" },
    { {}, "gens", "required" },
    { { ccsds = true, gens = { 7, 5 } }, "gens", "ccsds" },
    { { ccsds = true, rate = "4/5" }, "rate", "4/5" },
    { { gens = { 7, 5 }, rate = "2/3" }, "rate", "puncture" },
    { { gens = { 7, 5 }, punture = {} }, "puncture" },
  } do
    raises(function() dt.conv(case[1]) end, table.unpack(case, 2))
  end
end)

-- Between them these take every kernel, and each kernel's special cases.
local codes = {
  { gens = { 1, 1, 1 } },
  { gens = { 7, 5 } },
  { gens = { 13, 15 }, feedback = 13, tail = false },
  { gens = { { 23, 35, 0 }, { 0, 5, 13 } } },
  { gens = { { 7, 0, 5 }, { 0, 3, 2 } }, feedback = { 7, 3 }, puncture = { "11", "11", "10" } },
  { gens = NASA, invert = { false, true } },
  { gens = NASA, puncture = { "101", "110" }, tail = false },
  { gens = { 171, 133, 165 } },
  { gens = NASA, feedback = 171 },
  { gens = { 170, 73 } },
  { gens = { 561, 753 }, tail = false },
  { gens = { 561, 753 }, feedback = 561, invert = { true, false } },
  { gens = { 2133, 3521, 2651, 3045, 1234, 2467, 3777, 15 } },
  { gens = { 145643, 126723 } },
}

local function cost(word, ratios)
  local sum = 0
  for i = 1, #word do sum = sum + word[i] * ratios[i] end
  return sum
end

local function all_messages(length)
  local messages = {}
  for i = 1, 1 << length do messages[i] = dt.bits.from_bytes(string.char(i - 1)):sub(9 - length, 8) end
  return messages
end

-- `total` gives the cost of a message and its codeword.
local function check_cheapest(link, draw, tolerance, options, total)
  local messages, words = all_messages(link:info().info_bits), {}
  for i, message in ipairs(messages) do words[i] = link:encode(message) end
  for _ = 1, 4 do
    local ratios, least = {}, math.huge
    for i = 1, #words[1] do ratios[i] = draw() end
    for i, word in ipairs(words) do least = math.min(least, total(messages[i]) + cost(word, ratios)) end
    local decoded = link:decode(ratios, options)
    near(total(decoded) + cost(link:encode(decoded), ratios), least, tolerance, link:source())
  end
end

local function free() return 0 end
local function hard_or_erased() return math.random(-1, 1) end
local function soft() return 4 * math.random() - 2 end

test("Viterbi finds the cheapest codeword, with and without known bits", function()
  math.randomseed(1)
  for _, params in ipairs(codes) do
    for _, link in ipairs {
      dt.link { dt.conv(params), info_bits = 6 },
      dt.link { dt.known { every = 2, size = 3 }, dt.conv(params), info_bits = 6 },
    } do
      check_cheapest(link, hard_or_erased, 0, { log_ratios = true }, free)
      check_cheapest(link, soft, 0.05, { log_ratios = true }, free)
    end
  end
end)

test("Viterbi takes soft and certain priors", function()
  math.randomseed(2)
  local prior = { 1.5, -math.huge, 0, -2, math.huge, 0.5 }
  local function against_prior(message)
    local sum = 0
    for i, ratio in ipairs(prior) do sum = sum + (message[i] == (ratio < 0 and 0 or 1) and math.abs(ratio) or 0) end
    return sum
  end
  local two_inputs = { { 3, 1, 3 }, { 1, 2, 2 } }
  for _, params in ipairs { { gens = NASA }, { gens = { 7, 5 }, feedback = 7 }, { gens = two_inputs } } do
    params.decoder = "viterbi"
    local link = dt.link { dt.conv(params), info_bits = 6 }
    check_cheapest(link, soft, 0.05, { log_ratios = true, soft = true, prior = prior }, against_prior)
  end
end)

test("the scale of the input does not matter, nor do certainties among doubts", function()
  math.randomseed(3)
  local link, ratios = dt.link { dt.conv { gens = NASA }, info_bits = 500 }, {}
  local sent = link:encode(dt.bits.random(500, 1))
  for i = 1, #sent do ratios[i] = 1 - 2 * sent[i] + soft() end
  local function decode(change)
    local changed = {}
    for i, ratio in ipairs(ratios) do changed[i] = change(ratio, i) end
    return link:decode(changed, { log_ratios = true })
  end
  local plain = decode(function(ratio) return ratio end)
  for _, scale in ipairs { 2 ^ -20, 2 ^ 20 } do equal(decode(function(ratio) return ratio * scale end), plain) end
  local function with_sure(size)
    return decode(function(ratio, i) return i % 9 == 0 and size * (1 - 2 * sent[i]) or ratio end)
  end
  equal(with_sure(1e6), with_sure(math.huge))
  equal(with_sure(50), with_sure(math.huge))
  equal(decode(free), dt.bits(("0"):rep(500)))
end)

test("frames of millions of bits keep the error rate of short ones", function()
  for _, gens in ipairs { { 7, 5 }, NASA, { 561, 753 } } do
    local function point(bits, frames)
      local link = dt.link { dt.conv { gens = gens }, dt.bpsk(), dt.awgn(), info_bits = bits }
      return dt.sweep(link, { ebn0 = 1.5, frames = frames })[1]
    end
    local long, short = point(2000000, 1), point(8000, 256)
    near(long.ber, short.ber, 1.5 * (short.ber_high - short.ber_low))
  end
end)

test("a long noiseless frame comes back whole, even from a catastrophic code", function()
  local data = dt.bits.random(20000, 1)
  local script = "local code, data = dt.conv{gens = {303, 505}}, dt.bits.random(20000, 1) "
    .. "print(code:decode(code:encode(data)) == data, code:info().catastrophic)"
  local output, errors = shell(quote(program) .. " -e " .. quote(script))
  equal(output, "true\ttrue\n")
  contains(errors, "catastrophic")
  for index = 1, #codes - 1 do
    local code = dt.conv(codes[index])
    equal(code:decode(code:encode(data)), data, code:source())
  end
end)

test("on every channel Viterbi loses no more frames than exact MAP", function()
  for _, case in ipairs {
    { dt.bpsk(), dt.awgn(), { ebn0 = 2 } },
    { dt.bpsk(), dt.bsc(), { p = 0.05 } },
    { dt.bpsk(), dt.bec(), { p = 0.42 } },
    { dt.ppm { M = 4 }, dt.poisson { nb = 1e-3 }, { ns = 1 } },
    { dt.ppm { M = 2 }, dt.poisson { nb = 30 }, { ns = 10 } },
  } do
    local function frame_errors(decoder)
      local link = dt.link { dt.conv { gens = NASA, decoder = decoder }, case[1], case[2], info_bits = 200 }
      case[3].frames = 2000
      return dt.sweep(link, case[3])[1].frame_errors
    end
    -- Both see the same noise, so they differ only where two paths are all but tied.
    local viterbi, map = frame_errors "viterbi", frame_errors "map"
    assert(map > 50 and viterbi <= map + 2 * math.sqrt(map), ("%d against %d"):format(viterbi, map))
  end
end)

test("a replay shows the sweep's frame, with the branches that known bits prune", function()
  for _, gens in ipairs { { 7, 5 }, NASA, { 561, 753 } } do
    local link = dt.link { dt.known { every = 4 }, dt.conv { gens = gens }, dt.bpsk(), dt.awgn(), info_bits = 90 }
    local point, errors = dt.sweep(link, { ebn0 = -1, frames = 5 })[1], 0
    for frame = 1, 5 do errors = errors + link:replay(point, frame).bit_errors end
    equal(errors, point.bit_errors)
    local trellis = link:replay(point).trellises[1]
    equal(trellis.decoder, "viterbi")
    for t = 0, 119 do
      local before, after = trellis:at(t), trellis:at(t + 1)
      equal(before.pinned, t % 4 == 0 and 0 or nil)
      for _, node in ipairs(after) do
        if before.pinned and node.state >= trellis.states / 2 then equal(node.metric, math.huge) end
        if node.state == after.decoded then equal(node.from, before.decoded) end
      end
    end
  end
end)

test("counts are the same on any threads and instruction set", function()
  local script = ([[
    local nasa = dt.conv{gens = {171, 133}}
    for _, stages in ipairs{
      {dt.conv{gens = {7, 5}}}, {nasa, info_bits = 9000}, {dt.conv{gens = {171, 133, 165}, tail = false}},
      {dt.conv{gens = {{23, 35, 0}, {0, 5, 13}}}, info_bits = 500}, {dt.conv{gens = {171, 133}, feedback = 171}},
      {dt.known{every = 3, size = 5}, dt.conv{gens = {%s}}, info_bits = 50},
      {dt.partial{dt.golay(), every = 4}, dt.conv{gens = {561, 753}}, info_bits = 840},
      {dt.rs{n = 63, k = {31, 55, 47}}, nasa}, {dt.golay()}, {dt.rs{ccsds = true}},
    } do
      stages[#stages + 1], stages[#stages + 2] = dt.bpsk(), dt.awgn{quantize = 2}
      local point = dt.sweep(dt.link(stages), {ebn0 = 1, frames = 21, threads = threads})[1]
      print(point.bit_errors, point.squared_errors, point.failed_words, point.wrong_words, point.iterations)
    end]]):format(table.concat(GALILEO, ", "))
  local function counts(cpu, threads)
    local output, errors, status = shell(("DEADTIME_CPU=%s %s -e %s"):format(cpu, quote(program),
      quote(("local threads = %d "):format(threads) .. script)))
    equal(status, 0, errors)
    return output
  end
  local first = counts("scalar", 1)
  equal(counts("avx2", 2), first)
  equal(counts("avx512", 5), first)
end)
