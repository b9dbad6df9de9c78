-- The stages that give an inner decoder known bits: known, partial and golay.
local nasa = dt.conv { gens = { 171, 133 } }

local function twelve_bits(number) return dt.bits.from_bytes(string.pack(">I2", number)):sub(5, 16) end

test("the Golay code has its weight distribution", function()
  local messages, weights = {}, {}
  for number = 0, 4095 do messages[#messages + 1] = tostring(twelve_bits(number)) end
  local words = tostring(dt.golay():encode(dt.bits(table.concat(messages))))
  for i, message in ipairs(messages) do
    local word = words:sub(24 * i - 23, 24 * i)
    local weight = select(2, word:gsub("1", ""))
    equal(word:sub(1, 12), message)
    weights[weight] = (weights[weight] or 0) + 1
  end
  for weight, count in pairs { [0] = 1, [8] = 759, [12] = 2576, [16] = 759, [24] = 1 } do
    equal(weights[weight], count)
  end
end)

test("Golay decodes while twice the errors plus the erasures is below 8, and reports failure at 8", function()
  math.randomseed(1)
  local code = dt.golay()
  for trial = 1, 600 do
    local data, errors, places = dt.bits.random(12, trial), trial % 5, {}
    local erasures, word = math.random(0, 8 - 2 * errors), code:encode(data)
    for i = 1, 24 do table.insert(places, math.random(i), i) end
    for i = 1, errors do word = word:flip(places[i]) end
    local decoded, report = code:decode(word, { erasures = { table.unpack(places, errors + 1, errors + erasures) } })
    equal(report.ok, 2 * errors + erasures < 8)
    if report.ok then equal(decoded, data) end
  end
end)

test("interleaved Golay words own every depth-th bit", function()
  local code, data = dt.golay { depth = 3 }, dt.bits.random(72, 1)
  local function second_words(bits) return dt.bits((tostring(bits):gsub(".(.).", "%1"))) end
  local sent = code:encode(data)
  equal(second_words(sent), dt.golay():encode(second_words(data)))
  for i = 80, 88 do sent = sent:flip(i) end
  equal(code:decode(sent), data)
end)

test("Golay words fail after an even number of errors, and go wrong after an odd one", function()
  local p, chance, term = 0.08, {}, 0.92 ^ 24
  for errors = 0, 8 do chance[errors], term = term, term * (24 - errors) / (errors + 1) * p / (1 - p) end
  local point = dt.sweep(dt.link { dt.golay(), dt.bsc() }, { p = p, frames = 320 })[1]
  -- Six errors lie two from a codeword when they are within one of the 759 words of weight 8.
  local misleading = 759 * 28 / 134596
  near(point.failed_words / point.words, chance[4] + (1 - misleading) * chance[6] + chance[8], 0.004)
  near(point.wrong_words / point.words, chance[5] + misleading * chance[6] + chance[7], 0.002)
end)

test("known symbols are zeros that come first, and cost energy", function()
  local stage = dt.known { every = 3, size = 2 }
  equal(tostring(stage:encode(dt.bits "11011011")), "001101001011")
  equal(tostring(stage:decode(dt.bits "111101011011")), "11011011")
  local link = dt.link { dt.known { every = 2 }, dt.bpsk(), dt.awgn() }
  near(dt.sweep(link, { ebn0 = 10 * math.log(4, 10), frames = 64 })[1].ber, 0.02275, 0.001) -- Q(2)
end)

test("errors by position agree with Collins and Hizlan's Table A-3", function()
  for _, decoder in ipairs { "viterbi", "map" } do
    local inner = dt.conv { gens = { 171, 133 }, decoder = decoder }
    local link = dt.link { dt.known { every = 4, size = 8 }, inner, dt.bpsk(), dt.awgn() }
    local point = dt.sweep(link, { esn0 = 0.5 - 3.0103, frames = 400, symbol_bits = 8, symbol_period = 3 })[1]
    near(point.ber, 2.53e-2, 2e-3, decoder)
    for place, published in ipairs(decoder == "viterbi" and { 5.94e-2, 8.23e-2, 6.02e-2 } or {}) do
      near(point.ser_at[place], published, 5e-3)
    end
  end
end)

test("partial sends the code's symbols first in each group, and corrects only those", function()
  local code, data = dt.rs { n = 3, k = 1 }, dt.bits "10 0001 0010 0011"
  local stage, word = dt.partial { code, every = 3, size = 2 }, code:encode(dt.bits "10")
  local sent = stage:encode(data .. data)
  equal(sent:sub(19, 36), word:sub(1, 2) .. data:sub(3, 6) .. word:sub(3, 4) .. data:sub(7, 10) .. word:sub(5, 6)
    .. data:sub(11, 14))
  equal(stage:decode(sent:flip(1):flip(2):flip(25)), data .. data)
  equal(stage:decode(sent:flip(21)), data .. data:flip(3))
end)

test("decoded words help the plain bits as much as known ones would", function()
  local function point(outer, iterations)
    local link = dt.link { outer, nasa, dt.bpsk(), dt.awgn(), iterations = iterations }
    return dt.sweep(link, { esn0 = -1.3, frames = 1000 })[1]
  end
  local covered = dt.partial { dt.golay { depth = 11 }, every = 8 }
  local once, twice, known = point(covered, 1), point(covered), point(dt.known { every = 8 })
  equal(twice.iterations, 2)
  near(once.ber / twice.ber, 3, 0.4)
  near(twice.ber * 180 / 168, known.ber, 0.1 * known.ber)
  equal(twice.words, 1000 * 22)
end)

test("partial takes any block code, and passes on what is known from above", function()
  for _, code in ipairs { dt.linear { n = 12, k = 6 }, dt.rs { n = 7, k = { 3, 5 } }, dt.turbo { size = 16 } } do
    local link = dt.link { dt.known { every = 5 }, dt.partial { code, every = 2 }, nasa, dt.bpsk(), dt.awgn() }
    equal(dt.sweep(link, { ebn0 = 15, frames = 20 })[1].bit_errors, 0)
    equal(link:replay({ ebn0 = 15 }).bit_errors, 0)
  end
end)

test("each wrong parameter is named", function()
  raises(function() dt.known { every = 1 } end, "every", "1")
  raises(function() dt.known { size = 4 } end, "every")
  raises(function() dt.golay { n = 23 } end, "n")
  raises(function() dt.partial { every = 8 } end, "one code")
  raises(function() dt.partial { nasa, every = 8 } end, "block code", "conv")
  raises(function() dt.partial { 5, every = 8 } end, "block code", "5")
  raises(function() dt.partial { dt.bpsk(), every = 8 } end, "block code", "bpsk")
  raises(function() dt.partial { dt.golay(), every = 8, size = 5 } end, "size", "24", "5")
end)
