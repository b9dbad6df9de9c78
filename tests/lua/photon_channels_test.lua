-- Each sampler against its moments and closed forms, each likelihood against its sampler, and each short cut
-- against the long way. Statistical checks allow 4.5 standard deviations, and seeds are fixed.
local DEVIATIONS = 4.5

local function agrees(share, chance, n, what)
  near(share, chance, DEVIATIONS * math.sqrt(chance * (1 - chance) / n) + 1e-12, what)
end

-- The samples of n symbols, all zeros, by their place in the symbol.
local function places(channel, n, ppm)
  ppm = ppm or { M = 2 }
  local link = dt.link { dt.ppm(ppm), channel, info_bits = n * math.floor(math.log(ppm.M, 2) + 0.5) }
  local samples = link:transmit(link:encode(("0"):rep(link:info().info_bits)), { seed = 7 })
  local period, by_place = #samples // n, {}
  for place = 1, period do
    by_place[place] = {}
    for i = 1, n do by_place[place][i] = samples[(i - 1) * period + place] end
  end
  return by_place
end

local function mean_of(samples, transform)
  local sum, squares = 0, 0
  for _, x in ipairs(samples) do
    x = transform and transform(x) or x
    sum, squares = sum + x, squares + x * x
  end
  local mean = sum / #samples
  return mean, math.sqrt(math.max(squares / #samples - mean * mean, 0) / #samples)
end

local function has_mean(samples, want, what, transform)
  local mean, deviation = mean_of(samples, transform)
  near(mean, want, DEVIATIONS * deviation + 1e-12, what)
end

local function has_moments(samples, mean, variance, third, what)
  has_mean(samples, mean, what .. ": mean")
  has_mean(samples, variance, what .. ": variance", function(x) return (x - mean) ^ 2 end)
  has_mean(samples, third, what .. ": third moment", function(x) return (x - mean) ^ 3 end)
end

local function uncoded(channel, ppm, slot_by_slot, symbols)
  local bits = math.floor(math.log(ppm.M, 2) + 0.5)
  local link = dt.link { dt.ppm(ppm), channel, info_bits = 1000 * bits, slot_by_slot = slot_by_slot }
  return dt.sweep(link, { frames = symbols // 1000, symbol_bits = bits, threads = 1 })[1].ser
end

-- Poisson ----------------------------------------------------------------------------------------------------------

test("Poisson counts have their moments, from no light to a million photons", function()
  for _, light in ipairs { { 2, 0 }, { 2, 0.2 }, { 0.01, 0.003 }, { 70, 30 }, { 32000, 700 }, { 1e6, 1e5 } } do
    local ns, nb = light[1], light[2]
    for _, stage in ipairs { "poisson", ns < 10 and "photon_counter" or nil } do
      local pulsed, empty = table.unpack(places(dt[stage] { ns = ns, nb = nb }, 20001))
      has_moments(pulsed, ns + nb, ns + nb, ns + nb, stage .. " pulsed at " .. ns)
      has_moments(empty, nb, nb, nb, stage .. " empty at " .. nb)
    end
  end
end)

test("each Poisson count has its chance, the rare ones too", function()
  local n, mean, seen = 400000, 0.9, {}
  for _, place in ipairs(places(dt.poisson { ns = 0, nb = mean }, n // 2)) do
    for _, count in ipairs(place) do seen[count] = (seen[count] or 0) + 1 end
  end
  local chance = math.exp(-mean)
  for count = 0, 7 do
    agrees(seen[count] / n, chance, n, "count " .. count)
    chance = chance * mean / (count + 1)
  end
end)

test("a background too weak for the first draw still arrives", function()
  local link = dt.link { dt.ppm { M = 256 }, dt.poisson { ns = 1e-9, nb = 1e-5 }, slot_by_slot = true, info_bits = 800 }
  local photons, slots = 0, link:encode(("0"):rep(800))
  for seed = 1, 100 do
    for _, count in ipairs(link:transmit(slots, { seed = seed })) do photons = photons + count end
  end
  agrees(photons / 2560000, 1e-5, 2560000)
end)

test("uncoded symbol errors match the closed form, by symbol and by slot", function()
  for _, slot_by_slot in ipairs { false, true } do
    -- An erased symbol is output as zeros, and so is right as often as a guess.
    agrees(uncoded(dt.poisson { ns = 2, nb = 0.2 }, { M = 64 }, slot_by_slot, 320000), 0.46752, 320000)
    agrees(uncoded(dt.poisson { ns = 2 }, { M = 16 }, slot_by_slot, 320000), 0.12688, 320000)
  end
  agrees(uncoded(dt.photon_counter { ns = 2, nb = 0.2 }, { M = 64, d = 100 }, true, 32000), 0.46752, 32000)
end)

test("erasures and errors reach Reed-Solomon alike, by symbol and by slot", function()
  local function fer(channel, slot_by_slot)
    local link = dt.link { dt.rs { n = 15, k = 9 }, dt.ppm { M = 16 }, channel, info_bits = 36,
      slot_by_slot = slot_by_slot }
    return dt.sweep(link, { frames = 20000, threads = 1 })[1].fer
  end
  local quick = fer(dt.poisson { ns = 1.5, nb = 0.01 })
  agrees(fer(dt.poisson { ns = 1.5, nb = 0.01 }, true), quick, 10000)
  agrees(fer(dt.photon_counter { ns = 1.5, nb = 0.01 }), quick, 10000)
end)

local function soft_bits(channel, ppm, samples, bits)
  local link = dt.link { dt.ppm(ppm), channel, info_bits = bits }
  local decided, report = link:decode(samples, { soft = true })
  return report.soft, decided
end

test("a soft bit has the right sign and size", function()
  near(soft_bits(dt.poisson { ns = 2, nb = 0.2 }, { M = 2 }, { 3, 0 }, 1)[1], 7.194, 1e-3)
end)

test("no background and extreme signal give certainties and erasures, not NaN", function()
  for _, case in ipairs { { 2, 0, 3 }, { 1000, 0.2, 1000 }, { 1e6, 1e-300, 1e6 } } do
    local soft, bits = soft_bits(dt.poisson { ns = case[1], nb = case[2] }, { M = 4 }, { 0, case[3], 0, 0 }, 2)
    equal(tostring(bits), "01")
    assert(soft[1] > 20 and soft[2] < -20, soft[1] .. " " .. soft[2])
  end
  local soft = soft_bits(dt.poisson { ns = 2 }, { M = 4 }, { 0, 0, 0, 0 }, 2)
  equal(soft[1], 0)
  equal(soft[2], 0)
end)

test("capacity reaches the rate where it should", function()
  near(dt.limit(dt.poisson { nb = 0.2 }, { M = 64, rate = 3 / 64 }), 1.800, 1e-3)
  near(dt.limit(dt.link { dt.rs { n = 255, k = 128 }, dt.ppm { M = 256 }, dt.poisson {} }), math.log(255 / 127), 1e-4)
end)

-- Avalanche photodiode ---------------------------------------------------------------------------------------------

test("the diode's output has Webb's moments", function()
  for _, diode in ipairs { { 100, 0 }, { 100, 238 }, { 1, 2 } } do
    local gain, thermal = diode[1], diode[2]
    local excess = 0.007 * gain + (2 - 1 / gain) * 0.993
    for place, samples in ipairs(places(dt.apd { ns = 36, nb = 2, gain = gain, thermal = thermal }, 40000)) do
      local n = place == 1 and 38 or 2
      has_moments(samples, gain * n, gain ^ 2 * excess * n + thermal ^ 2, 3 * gain ^ 3 * excess * (excess - 1) * n,
        ("gain %d, %d electrons"):format(gain, n))
    end
  end
end)

test("the diode's log ratios are those of Webb's density", function()
  local function log_density(y, n)
    local excess = 0.7 + 1.99 * 0.993
    local spread = 100 * math.sqrt(excess * n)
    local w = (y - 100 * n) / spread
    local x = 1 + w * (excess - 1) / math.sqrt(n * excess)
    return -1.5 * math.log(x) - w * w / (2 * x) - math.log(spread)
  end
  for _, pair in ipairs { { 3000, 2000 }, { 1500, 2600 }, { 900, 1000 } } do
    local first, second = table.unpack(pair)
    local want = log_density(first, 30) + log_density(second, 10) - log_density(first, 10) - log_density(second, 30)
    near(soft_bits(dt.apd { ns = 20, nb = 10 }, { M = 2 }, pair, 1)[1], want, 1e-3)
  end
end)

test("the diode's symbol errors are the same by symbol and by slot", function()
  for _, diode in ipairs { { ns = 15, nb = 2 }, { ns = 12, thermal = 238 }, { ns = 2, nb = 0.01 },
    { ns = 8, nb = 0.001, thermal = 100 }, { ns = 500, nb = 1e4, gain = 30, thermal = 238 } } do
    local channel = dt.apd(diode)
    agrees(uncoded(channel, { M = 16 }, true, 160000), uncoded(channel, { M = 16 }, false, 1600000), 145000,
      tostring(channel))
  end
end)

-- Blocking and jitter ----------------------------------------------------------------------------------------------

test("steady light is counted at the textbook rates, in each pixel", function()
  for _, pixels in ipairs { 1, 4 } do
    for _, blocking in ipairs { 0.4, 3.5 } do
      local load = 0.8 / pixels * blocking
      for paralyzable, share in pairs { [false] = 1 / (1 + load), [true] = math.exp(-load) } do
        local counter = dt.photon_counter { ns = 0, nb = 0.8, blocking = blocking, pixels = pixels,
          paralyzable = paralyzable }
        has_mean(places(counter, 20000)[1], 0.8 * share, tostring(counter))
      end
    end
  end
end)

test("a frame starts with its pixels in their steady state", function()
  for paralyzable, share in pairs { [false] = 1 / 3, [true] = math.exp(-2) } do
    local counter = dt.photon_counter { ns = 0, nb = 1000, blocking = 20, pixels = 10000, paralyzable = paralyzable }
    near(places(counter, 1)[1][1], 1000 * share, DEVIATIONS * math.sqrt(1000 * share))
  end
end)

test("a pulse fires each pixel at most once", function()
  local pulsed = places(dt.photon_counter { ns = 6, blocking = 1, pixels = 4 }, 20000)[1]
  local p = 1 - math.exp(-6 / 4)
  has_moments(pulsed, 4 * p, 4 * p * (1 - p), 4 * p * (1 - p) * (1 - 2 * p), "binomial")
end)

test("jitter moves photons to the neighbours, and loses none", function()
  local by_place = places(dt.photon_counter { ns = 5, nb = 0.1, jitter = 0.25 }, 10000, { M = 4 })
  local spill = 5 * 0.25 / math.sqrt(2 * math.pi)
  for place, mean in ipairs { 5.1 - 2 * spill, 0.1 + spill, 0.1, 0.1 + spill } do
    has_moments(by_place[place], mean, mean, mean, "place " .. place)
  end
end)

test("a sweep, which skips dead slots, agrees with a transmission of every slot", function()
  for _, faults in ipairs { { blocking = 6 }, { blocking = 6, paralyzable = true }, { jitter = 0.6 } } do
    faults.ns, faults.nb = 3, 0.1
    local link = dt.link { dt.ppm { M = 2, d = 20 }, dt.photon_counter(faults), info_bits = 20000 }
    local bits, wrong = dt.bits.random(20000, 1), 0
    local decided = link:decode(link:transmit(link:encode(bits), { seed = 1 }))
    for i = 1, #bits do wrong = wrong + (bits[i] ~ decided[i]) end
    agrees(wrong / #bits, dt.sweep(link, { frames = 4, threads = 1 })[1].ber, 16000, link:source())
  end
end)

-- What the decoder learns of each bit, and what its soft bits claim that it has. True likelihoods make them equal.
local function information(channel, ppm, assumed)
  local link = dt.link { dt.ppm(ppm), channel, info_bits = 24000 }
  local receiver = dt.link { dt.ppm(ppm), assumed or channel, info_bits = 24000 }
  local bits, learnt, claimed = dt.bits.random(24000, 1), 0, 0
  local _, report = receiver:decode(link:transmit(link:encode(bits), { seed = 1 }), { soft = true })
  for i, soft in ipairs(report.soft) do
    local right = 1 / (1 + math.exp((2 * bits[i] - 1) * math.max(math.min(soft, 30), -30)))
    learnt = learnt + 1 + math.log(right, 2)
    claimed = claimed + 1 + right * math.log(right, 2) + (1 - right) * math.log(1 - right, 2)
  end
  return learnt / #bits, claimed / #bits
end

-- The model of a paralyzable pixel is rougher, and need only not claim too much.
test("matched likelihoods are as sure as they should be, and beat Poisson's", function()
  for _, faults in ipairs {
    { ns = 4, nb = 0.05, jitter = 0.5 }, { ns = 4, nb = 0.05, blocking = 5 },
    { ns = 8, nb = 0.3, blocking = 7.5, pixels = 4, paralyzable = true }, { ns = 20, nb = 0.2, blocking = 0.5 },
    { ns = 5, nb = 0.1, blocking = 10, pixels = 16, jitter = 0.4 },
  } do
    local counter, ppm = dt.photon_counter(faults), { M = 8, d = 2 }
    local learnt, claimed = information(counter, ppm)
    near(faults.paralyzable and math.max(claimed, learnt) or claimed, learnt, 0.03, tostring(counter))
    faults.matched = false
    assert(learnt > information(counter, ppm, dt.photon_counter(faults)), tostring(counter))
  end
  local learnt, claimed = information(dt.apd { ns = 10, nb = 0.5, thermal = 238 }, { M = 8 })
  near(claimed, learnt, 0.015, "apd")
end)

test("bad input is named", function()
  raises(function() dt.poisson { ns = -1 } end, "ns", "-1")
  raises(function() dt.photon_counter { jitter = 5 } end, "jitter", "4", "5")
  for _, diode in ipairs { {}, { nb = 1e-9 }, { nb = 1e-4, gain = 1e4, ionization = 1 } } do
    raises(function() dt.sweep(dt.link { dt.ppm { M = 4 }, dt.apd(diode) }, { ns = 9 }) end, "raise nb or thermal")
  end
  for _, name in ipairs { "poisson", "apd", "photon_counter" } do
    raises(function() dt.sweep(dt.link { dt.bpsk(), dt[name] { nb = 1 } }, { ns = 9 }) end, "bpsk")
  end
  for _, name in ipairs { "poisson", "photon_counter" } do
    raises(function() soft_bits(dt[name] { ns = 2 }, { M = 2 }, { 1, -1 }, 1) end, "counts of photons", "negative")
  end
end)
