local HAMMING = { "11101000", "11010100", "10110010", "01110001" }

local function binary(value, width)
  local digits = {}
  for place = 1, width do digits[place] = value >> width - place & 1 end
  return dt.bits(table.concat(digits))
end

local function places_of(mask, n)
  local places = {}
  for place = 1, n do places[#places + 1] = mask >> place - 1 & 1 == 1 and place or nil end
  return places
end

local function flipped(word, places)
  for _, place in ipairs(places) do word = word:flip(place) end
  return word
end

test("codewords meet every check, even where the data cannot come first or rows are dependent", function()
  local H = { "110100", "011000", "101100", "000011" }
  local code = dt.linear { H = H }
  equal(code:info().k, 3)
  for value = 0, 7 do
    local word = code:encode(binary(value, 3))
    for _, row in ipairs(H) do
      local sum = 0
      for place in row:gmatch("()1") do sum = sum ~ word[place] end
      equal(sum, 0)
    end
    equal(code:decode(word), binary(value, 3))
  end
end)

test("every erasure pattern yields the bits that all fitting codewords share", function()
  local code, words = dt.linear { n = 9, k = 4, seed = 3 }, {}
  local function number(bits) return tonumber(tostring(bits):reverse(), 2) end
  for value = 0, 15 do words[value] = number(code:encode(binary(value, 4))) end
  for mask = 0, 511 do
    local sent, doubtful = mask % 16, 0
    for value = 0, 15 do
      if (words[value] ~ words[sent]) & ~mask == 0 then doubtful = doubtful | value ~ sent end
    end
    local data, report = code:decode(code:encode(binary(sent, 4)), { erasures = places_of(mask, 9) })
    equal(report.ok, doubtful == 0)
    equal(data, binary(sent & ~doubtful, 4))
  end
end)

test("the extended Hamming code corrects an error beside an erasure, and detects two errors", function()
  local code = dt.linear { H = HAMMING }
  local word = code:encode("1001")
  equal(tostring(word), "10011001")
  equal(code:info().distance, 4)
  for first = 1, 8 do
    equal(tostring(code:decode(word:flip(first))), "1001")
    for second = 1, 8 do
      if first ~= second then
        equal(select(2, code:decode(flipped(word, { first, second }))).ok, false)
        equal(tostring(code:decode(word:flip(first), { erasures = { second } })), "1001")
      end
    end
  end
end)

test("the perfect Golay code corrects three errors", function()
  local H, check_polynomial = {}, "1010010011111"
  for row = 1, 11 do H[row] = ("0"):rep(row - 1) .. check_polynomial .. ("0"):rep(11 - row) end
  local code, data = dt.linear { H = H }, dt.bits.random(12, 1)
  equal(code:info().distance, 7)
  for first = 1, 21 do equal(code:decode(flipped(code:encode(data), { first, first + 1, 23 })), data) end
end)

test("a long code reports an error that it cannot correct", function()
  local code = dt.linear { n = 200, k = 100 }
  equal(select(2, code:decode(code:encode(dt.bits.random(100, 1)):flip(150))).ok, false)
end)

test("interleaved words decode alike whether or not they share their erasures", function()
  local single, triple = dt.linear { n = 130, k = 65 }, dt.linear { n = 130, k = 65, depth = 3 }
  local data = dt.bits.random(195, 4)
  local word = triple:encode(data)
  local function second_of_three(bits) return (tostring(bits):gsub(".(.).", "%1")) end
  equal(second_of_three(word), tostring(single:encode(second_of_three(data))))
  equal(triple:decode(word, { erasures = dt.range(1, 150, 1) }), data)
  equal(triple:decode(word, { erasures = dt.range(2, 390, 4) }), data)
end)

test("simulated failures match the exact probability", function()
  local exact, erased = dt.erasure_failure { n = 100, k = 50, M = 32, nats_per_photon = 2.1 }
  local code = dt.linear { n = 100, k = 50, depth = 5 }
  local photons = dt.link { code, dt.ppm { M = 32 }, dt.poisson { nb = 0 }, info_bits = 250 }
  local point = dt.sweep(photons, { ns = -math.log(erased), frames = 8000 })[1]
  near(point.failed_words / point.words, exact, 4 * math.sqrt(exact / 8000))
  equal(point.wrong_words, 0)
  point = dt.sweep(dt.link { code, dt.bec(), info_bits = 250 }, { p = erased, frames = 1600 })[1]
  near(point.failed_words / point.words, exact, 4 * math.sqrt(exact / 8000))
end)

test("the failure formulas give the recomputed values", function()
  local function failure(n, k, method)
    return dt.erasure_failure { n = n, k = k, M = 256, nats_per_photon = 2.8, method = method }
  end
  near(failure(300, 100, "exact"), 3.933e-7, 1e-10)
  near(failure(300, 100, "bound"), 1.177e-6, 1e-9)
  near(failure(255, 81, "mds"), 4.54e-7, 1e-9)
  near(select(2, failure(300, 100)), 0.516779, 1e-6)
  for _, method in ipairs { "exact", "bound", "mds" } do
    equal(dt.erasure_failure { n = 3000, k = 1000, p = 1, method = method }, 1)
    near(dt.erasure_failure { n = 3000, k = 1000, p = 0, method = method }, 0, 1e-300)
  end
end)

test("wrong parameters are named", function()
  raises(function() dt.linear {} end, "H", "n and k")
  raises(function() dt.linear { H = HAMMING, n = 8 } end, "not both")
  raises(function() dt.linear { n = 8, k = 8 } end, "k must be below n = 8")
  raises(function() dt.linear { H = { "110", "12" } } end, "H[2]", "12")
  raises(function() dt.linear { H = { "110", "11" } } end, "H[2]", "3 columns")
  raises(function() dt.linear { H = { "10", "01" } } end, "rank")
  raises(function() dt.linear { H = {} } end, "H")
  raises(function() dt.erasure_failure { n = 8, k = 4, M = 4 } end, "nats_per_photon")
end)
