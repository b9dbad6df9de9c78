local function hex(bits) return (bits:bytes():gsub(".", function(c) return ("%02X"):format(c:byte()) end)) end

local function ramp(count)
  local bytes = {}
  for i = 0, count - 1 do bytes[i + 1] = string.char((7 * i + 3) % 256) end
  return dt.bits.from_bytes(table.concat(bytes))
end

-- Damages `errors` symbols, and garbles and lists `erasures` more, all at distinct random places.
local function damage(word, size, errors, erasures)
  local places, erased = {}, {}
  for i = 1, #word // size do table.insert(places, math.random(i), i) end
  for i = 1, errors + erasures do
    local change = math.random(i <= errors and 1 or 0, (1 << size) - 1)
    for b = 1, size do
      if change >> (b - 1) & 1 == 1 then word = word:flip((places[i] - 1) * size + b) end
    end
    if i > errors then erased[#erased + 1] = places[i] end
  end
  return word, { erasures = erased }
end

-- The known answers agree with libfec's encoder.
test("CCSDS parity in both bases", function()
  local data = ramp(223)
  local conventional = hex(dt.rs { ccsds = true, dual = false }:encode(data))
  equal(conventional, hex(data) .. "3F56AF8183B8AD235310D48F4CE7C60E458D1948B674923AB100C186F0BC1519")
  local dual = hex(dt.rs { ccsds = true, k = 223, dual = true }:encode(data))
  equal(dual, hex(data) .. "0C29D565DD7FB9654BA23207F8D9962E04699784E7E28D63C017BAD54B582BC4")
  equal(hex(dt.rs { ccsds = true }:encode(data)), dual)
  equal(hex(dt.rs { n = 255, k = 223, poly = 0x187, first_root = 112, step = 11 }:encode(data)), conventional)
end)

test("the message 1 encodes as the generator", function()
  local word = dt.rs { ccsds = true, n = 33, k = 1, dual = false }:encode(dt.bits "00000001")
  equal(hex(word):sub(1, 10), "015B7F5610")
  -- x^6 + a^10 x^5 + a^14 x^4 + a^4 x^3 + a^6 x^2 + a^9 x + a^6, with a^4 = a + 1.
  equal(hex(dt.bits "0000" .. dt.rs { n = 7, k = 1, symbol_bits = 4 }:encode(dt.bits "0001")), "01793CAC")
end)

test("errors and erasures up to the limit, and failure beyond it", function()
  math.randomseed(1)
  local code, data = dt.rs { ccsds = true }, ramp(223)
  local word = code:encode(data)
  for _, case in ipairs { { 0, 32 }, { 10, 12 }, { 16, 0 } } do
    local decoded, report = code:decode(damage(word, 8, case[1], case[2]))
    equal(decoded, data)
    equal(report.ok, true)
  end
  for _, case in ipairs { { 0, 33 }, { 17, 0 }, { 10, 13 }, { 0, 255 } } do
    equal(select(2, code:decode(damage(word, 8, case[1], case[2]))).ok, false)
  end
end)

test("every symbol size, shortened, with any roots", function()
  math.randomseed(2)
  for size = 2, 16 do
    for trial = 1, 6 do
      local n = math.random(2, math.min((1 << size) - 1, 300))
      local parity = math.random(1, math.min(n - 1, 40))
      local code = dt.rs { n = n, k = n - parity, symbol_bits = size, first_root = math.random(0, 65535),
        step = 1 << math.random(0, 15) }
      local data, errors = dt.bits.random((n - parity) * size, trial), math.random(0, parity // 2)
      equal(code:decode(damage(code:encode(data), size, errors, parity - 2 * errors)), data, tostring(code))
    end
  end
end)

test("the longest word", function()
  local code, data = dt.rs { n = 65535, k = 65529 }, dt.bits.random(65529 * 16, 1)
  equal(code:decode(code:encode(data):flip(1):flip(500000):flip(65535 * 16)), data)
end)

test("every received word of RS(3,1) decodes to the codeword within one symbol, or fails", function()
  local code = dt.rs { n = 3, k = 1 }
  for number = 0, 63 do
    local received, nearby = "", nil
    for b = 5, 0, -1 do received = received .. (number >> b & 1) end
    for _, message in ipairs { "00", "01", "10", "11" } do
      local word, distance = tostring(code:encode(dt.bits(message))), 0
      for i = 1, 5, 2 do distance = distance + (word:sub(i, i + 1) == received:sub(i, i + 1) and 0 or 1) end
      if distance <= 1 then nearby = message end
    end
    local decoded, report = code:decode(dt.bits(received))
    equal(report.ok, nearby ~= nil, received)
    equal(tostring(decoded), nearby or received:sub(1, 2), received)
  end
end)

test("interleaved words own every depth-th symbol, and survive a burst", function()
  local single, deep, data = dt.rs { n = 20, k = 16, symbol_bits = 8 }, dt.rs { n = 20, k = 16, symbol_bits = 8,
    depth = 3 }, ramp(48)
  local sent = deep:encode(data)
  local function second_word(bits) return (bits:bytes():gsub(".(.).", "%1")) end
  equal(second_word(sent), single:encode(dt.bits.from_bytes(second_word(data))):bytes())
  for i = 81, 128 do sent = sent:flip(i) end
  equal(deep:decode(sent), data)
end)

test("a list k keeps the data in order and gives each word its own parity", function()
  local code = dt.rs { n = 6, k = { 2, 4 }, symbol_bits = 8 }
  local sent = code:encode(dt.bits.from_bytes "abcdef"):bytes()
  local function alone(k, text) return dt.rs { n = 6, k = k, symbol_bits = 8 }:encode(dt.bits.from_bytes(text)) end
  equal(sent:gsub("(.).", "%1"), alone(2, "ac"):bytes())
  equal(sent:gsub(".(.)", "%1"), alone(4, "bdef"):bytes())
  equal(code:info().nominal_rate, 0.5)
end)

test("wrong words are counted apart from detected failures", function()
  -- A random word is within two symbols of a codeword of RS(15,11) with chance (1 + 15 15 + 105 15^2) / 16^4.
  local point = dt.sweep(dt.link { dt.rs { n = 15, k = 11 }, dt.bsc() }, { p = 0.49, frames = 200 })[1]
  equal(point.words, 200 * 93)
  equal(point.wrong_words + point.failed_words, point.words)
  near(point.wrong_words / point.words, 23851 / 65536, 0.015)
end)

test("word failures follow the binomial tail, with errors and with erasures", function()
  local function tail(n, p, most)
    local term, sum = (1 - p) ^ n, 0
    for i = 0, most do sum, term = sum + term, term * (n - i) / (i + 1) * p / (1 - p) end
    return 1 - sum
  end
  for _, case in ipairs { { dt.bsc(), 0.006, 16 }, { dt.bec(), 0.014, 32 } } do
    local link = dt.link { dt.rs { n = 255, k = 223 }, dt.bpsk(), case[1] }
    local point = dt.sweep(link, { p = case[2], frames = 2000 })[1]
    local expected = point.words * tail(255, 1 - (1 - case[2]) ^ 8, case[3])
    near(point.failed_words, expected, 4 * math.sqrt(expected))
    equal(point.wrong_words, 0)
  end
  near(dt.rs_failure { n = 255, k = 223, ser = 0.05 }, tail(255, 0.05, 16), 1e-12)
  near(dt.rs_failure { n = 255, k = 223, ser = 0, erased = 0.1 }, tail(255, 0.1, 32), 1e-12)
  -- RS(3,1) fails with two or three errors, and passes them on.
  near(select(2, dt.rs_failure { n = 3, k = 1, ser = 0.1 }), (2 * 3 * 0.009 + 3 * 0.001) / 3, 1e-12)
end)

local function concatenated(k, ebn0, iterations)
  local link = dt.link { dt.rs { n = 255, k = k }, dt.conv { gens = { 171, 133 } }, dt.bpsk(), dt.awgn(),
    iterations = iterations }
  return dt.sweep(link, { ebn0 = ebn0, frames = 96 })[1]
end

test("decoded words pin their bits for the next pass", function()
  local k = { 185, 241, 225, 241 }
  local once, again = concatenated(k, 1.9, 1), concatenated(k, 1.9)
  local equal_words = concatenated({ 223, 223, 223, 223 }, 1.9, 1)
  assert(again.failed_words < once.failed_words / 10 and again.failed_words < equal_words.failed_words / 3)
end)

test("a weak word's chance decoding is not pinned", function()
  -- With two parity symbols, nearly every bad word passes for another codeword.
  local k = { 175, 175, 175, 253 }
  local once, again = concatenated(k, 3, 1), concatenated(k, 3)
  assert(again.wrong_words < once.wrong_words / 4, again.wrong_words .. " against " .. once.wrong_words)
end)

test("a frame ends when every word has decoded, or none can", function()
  local link = dt.link { dt.rs { n = 15, k = { 7, 9, 11 } }, dt.conv { gens = { 7, 5 } } }
  local data = dt.bits.random(link:info().info_bits, 1)
  equal(select(2, link:decode(link:encode(data))).iterations, 1)
  local hopeless = dt.link { dt.rs { n = 255, k = { 191, 223, 223 } }, dt.conv { gens = { 7, 5 } } }
  local _, report = hopeless:decode(dt.bits.random(hopeless:info().slots, 1))
  equal(report.ok, false)
  equal(report.iterations, 1)
end)

test("each wrong parameter is named", function()
  for _, case in ipairs {
    { { k = 9 }, "n is required" },
    { { n = 15 }, "k is required" },
    { { n = 15, k = 15 }, "k must", "14", "15" },
    { { n = 15, k = { 9, "x" } }, "k must", "x" },
    { { n = 15, k = {} }, "k must", "list" },
    { { n = 65536, k = 9 }, "n must", "65536" },
    { { n = 16, k = 9, poly = 0x13 }, "n must be at most 15", "poly" },
    { { n = 255, k = 9, poly = 0x11B }, "poly", "primitive", "0x11B" },
    { { n = 255, k = 9, poly = 0x100 }, "poly", "primitive" },
    { { n = 15, k = 9, poly = 0x13, symbol_bits = 5 }, "poly", "symbol_bits" },
    { { n = 15, k = 9, step = 5 }, "step", "15" },
    { { n = 255, k = 223, dual = true }, "dual", "ccsds" },
    { { ccsds = true, k = 200 }, "k must", "200" },
    { { ccsds = true, depth = 6 }, "depth", "6" },
    { { ccsds = true, step = 1 }, "step" },
    { { n = 65535, k = 65533, depth = 65536 }, "depth" },
    { { n = 15, k = 9, dept = 2 }, "depth" },
  } do
    raises(function() dt.rs(case[1]) end, table.unpack(case, 2))
  end
end)
