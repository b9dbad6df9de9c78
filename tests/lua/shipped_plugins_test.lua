-- The plugins that come with the program.

local function choose(n, k)
  local ways = 1.0
  for i = 1, k do ways = ways * (n - i + 1) / i end
  return ways
end

test("BCH generators are the textbook ones", function()
  -- Lin and Costello, "Error Control Coding", in octal. Data 0...01 encodes to the generator.
  for _, code in ipairs { { 7, 4, "13" }, { 15, 7, "721" }, { 15, 5, "2467" }, { 31, 16, "107657" },
    { 63, 45, "1701317" }, { 127, 113, "41567" }, { 255, 223, "75626641375" } } do
    local word = dt.bch { n = code[1], k = code[2] }:encode(("0"):rep(code[2] - 1) .. "1")
    equal(("%o"):format(tonumber(tostring(word):match("1.*"), 2)), code[3])
  end
end)

test("BCH corrects any mix of errors and erasures within its distance, in every field", function()
  math.randomseed(1)
  for _, n in ipairs { 7, 15, 21, 63, 100, 255, 300, 1023, 1100, 2100, 4100, 8200, 16400, 32800 } do
    local t = n < 20 and n // 7 or 3
    local code = dt.bch { n = n, t = t }
    local data = dt.bits.random(math.floor(code:info().nominal_rate * n + 0.5), n)
    for errors = 0, t do
      local word, places, erasures = code:encode(data), {}, {}
      for count = 1, 2 * t - errors do
        local place
        repeat place = math.random(n) until not places[place]
        places[place], erasures[#erasures + 1] = true, count > errors and place or nil
        if count <= errors then word = word:flip(place) end
      end
      local decoded, report = code:decode(word, { erasures = erasures })
      assert(decoded == data and report.ok, ("n = %d, %d errors"):format(n, errors))
    end
  end
end)

test("BCH fails as often as a word has more than t errors, and counts wrong words apart", function()
  local p, right = 0.0786496, 0 -- Q(sqrt 2), at Es/N0 = 0 dB
  for errors = 0, 2 do right = right + choose(31, errors) * p ^ errors * (1 - p) ^ (31 - errors) end
  local link = dt.link { dt.bch { n = 31, k = 21 }, dt.bpsk(), dt.awgn(), info_bits = 21 }
  local point = dt.sweep(link, { esn0 = 0, frames = 20000 })[1]
  assert(point.failed_words > 0 and point.wrong_words > 0)
  near((point.failed_words + point.wrong_words) / 20000, 1 - right, 4 * math.sqrt(0.25 / 20000))
end)

test("a BCH code that does not exist is refused with one that does", function()
  raises(function() dt.bch { n = 255, k = 224 } end, "k = 224", "k = 223 and t = 4")
  raises(function() dt.bch { n = 15, t = 8 } end, "t = 8")
  raises(function() dt.bch { n = 15 } end, "k or t")
  equal(shell(quote(program) .. " bch-codes 15"):gsub("[%s%a]+", " "),
    " 15 11 1 0.733 15 7 2 0.467 15 5 3 0.333 15 1 7 0.067 ")
end)

test("fading has the mean and the variance that it is given", function()
  local link = dt.link { dt.ppm { M = 2 }, dt.fading { ns = 20, nb = 1, scintillation = 0.2 }, info_bits = 20000 }
  local samples, sum, squares = link:transmit(link:encode(("0"):rep(20000)), { seed = 1 }), 0, 0
  for i = 1, #samples, 2 do sum, squares = sum + samples[i], squares + samples[i] ^ 2 end
  near(sum / 20000, 21, 0.3)
  near(squares / 20000 - (sum / 20000) ^ 2, 21 + 0.2 * 20 ^ 2, 6)
end)

test("fading's beliefs are Poisson's without scintillation, and gentler with it", function()
  local function belief(scintillation)
    local link = dt.link { dt.ppm { M = 2 }, dt.fading { ns = 2, nb = 0.2 }, info_bits = 1 }
    return select(2, link:decode({ 3, 0 }, { soft = true, scintillation = scintillation })).soft[1]
  end
  near(belief(0), 3 * math.log(11), 1e-4)
  local sigma, with, without = math.sqrt(math.log(1.5)), 0, 0
  for h = 0.0005, 30, 0.001 do
    local weight = math.exp(-(math.log(h) + sigma ^ 2 / 2) ^ 2 / (2 * sigma ^ 2) - 2 * h) / h
    with, without = with + weight * (1 + 10 * h) ^ 3, without + weight
  end
  near(belief(0.5), math.log(with / without), 1e-4)
end)

test("multipulse with one pulse is PPM, soft values and priors included", function()
  local function soft(modulation)
    local link = dt.link { modulation, dt.awgn { ebn0 = 1 }, info_bits = 6 }
    local slots = link:encode("101100")
    equal(tostring(slots), "00000100000000100000")
    local samples = {}
    for i = 1, #slots do samples[i] = slots[i] + math.sin(i) / 2 end
    return select(2, link:decode(samples, { soft = true, prior = { 1, -2, 0, math.huge, 0.5, -1 } })).soft
  end
  local ours, theirs = soft(dt.multipulse { M = 8, w = 1, d = 2 }), soft(dt.ppm { M = 8, d = 2 })
  for i = 1, 6 do near(ours[i], theirs[i], 1e-3) end
end)

test("multipulse obeys its dead time, and decodes", function()
  local modulation, data = dt.multipulse { M = 12, w = 3, d = 2 }, dt.bits.random(500, 1)
  equal(modulation:info().nominal_rate, 5 / 14) -- C(8, 3) = 56 patterns
  local slots = modulation:encode(data)
  assert(not tostring(slots):find("10?1"))
  equal(modulation:decode(slots), data)
  raises(function() dt.multipulse { M = 4, w = 2, d = 2 } end, "M must be at least 5")
end)

test("gain reads two curves at one error rate", function()
  local folder = scratch_directory()
  write_file(folder .. "/a.csv", "ebn0,ber\n4,1e-4\n6,1e-6\n")
  write_file(folder .. "/b.csv", "ebn0,ber\n2,1e-4\n3,1e-6\n")
  local output = shell(("cd %s && %s gain a.csv b.csv --at 1e-5"):format(quote(folder), quote(program)))
  contains(output:gsub(" +", " "), "b.csv 2.500 2.50")
end)

test("the effort panel shows the iterations of each point", function()
  contains(shell(quote(program) .. [[ -e 'print(dt.ui.render("effort", 60, 10))']]), "Run a sweep")
  local link = dt.link { dt.conv { gens = { 7, 5 } }, dt.ppm { M = 4 }, dt.awgn(), iterations = 13, info_bits = 30 }
  dt.sweep(link, { ebn0 = { 1.25, 2.75 }, frames = 16 })
  contains(dt.ui.render("effort", 60, 10):gsub(" +", " "), "iterations per frame against ebn0", "13 13", "1.25 2.75")
end)
