-- The CRC, the randomizer and SCPPM, against known answers and plain Lua models.
local function message(n)
  local bytes = {}
  for i = 0, n // 8 do bytes[i + 1] = string.char((7 * i + 3) % 256) end
  return dt.bits.from_bytes(table.concat(bytes)):sub(1, n)
end

local function hex(bits) return (bits:bytes():gsub(".", function(byte) return ("%02X"):format(byte:byte()) end)) end

local function check_of(crc, bits) return hex(crc:encode(bits):sub(#bits + 1, #crc:encode(bits))) end

local function zeros(n) return dt.bits(("0"):rep(n)) end

test("the randomizer has the CCSDS sequence, of period 255", function()
  local sequence = dt.randomizer {}:encode(zeros(1020))
  equal(hex(sequence:sub(1, 64)), "FF480EC09A0D70BC")
  equal(sequence:sub(256, 1020), sequence:sub(1, 765))
  equal(dt.randomizer {}:decode(sequence), zeros(1020))
  equal(hex(dt.randomizer { size = 16 }:encode(zeros(48))), "FF48FF48FF48")
  equal(tostring(dt.randomizer { poly = 0xB, init = 1 }:encode(zeros(10))), "0010111001")
end)

test("CRCs match their catalogued check values", function()
  local digits = dt.bits.from_bytes("123456789")
  equal(check_of(dt.crc {}, dt.bits.from_bytes("\1\2\3\4")), "F33CB7D3")
  equal(check_of(dt.crc {}, digits), "4FD94EA8")
  equal(check_of(dt.crc { poly = 0x04C11DB7 }, digits), "0376E6E7", "MPEG-2")
  equal(check_of(dt.crc { poly = 0x04C11DB7, final_xor = 0xFFFFFFFF }, digits), "FC891918", "BZIP2")
  equal(check_of(dt.crc { width = 16, poly = 0x1021 }, digits), "29B1", "IBM-3740")
  equal(check_of(dt.crc { width = 8, poly = 7, init = 0 }, digits), "F4", "SMBUS")
end)

test("the CRC matches a shift register at every length", function()
  for _, case in ipairs { { 32, 0x20044009 }, { 5, 0x15 }, { 1, 1 } } do
    local width, poly = case[1], case[2]
    local bits, mask = dt.bits.random(300, width), (1 << width) - 1
    local crc, register = dt.crc { width = width, poly = poly }, mask
    for n = 1, #bits do
      register = (register << 1 & mask) ~ ((register >> width - 1 ~ bits[n]) * poly)
      equal(tonumber(tostring(crc:encode(bits:sub(1, n))):sub(n + 1), 2), register, "after " .. n)
    end
  end
end)

test("the CRC reports any flipped bit, and any erasure", function()
  local link = dt.link { dt.crc { init = 0 }, info_bits = 40 }
  local word = link:encode(dt.bits.random(40, 1))
  equal(select(2, link:decode(word)).ok, true)
  for i = 1, #word do equal(select(2, link:decode(word:flip(i))).ok, false, "bit " .. i) end
  equal(select(2, link:decode(zeros(72), { erasures = { 3 } })).ok, false)
end)

test("both relay soft values up and priors down", function()
  local observed, prior = {}, {}
  for i = 1, 24 do observed[i], prior[i] = i / 4 - 3.1, i <= 16 and 2 - i / 3 or nil end
  local link = dt.link { dt.randomizer {}, dt.crc { width = 8, poly = 7 }, info_bits = 16 }
  local _, report = link:decode(observed, { soft = true, log_ratios = true, prior = prior })
  local sequence = dt.bits.from_bytes("\xFF\x48")
  for i = 1, 16 do
    near(report.soft[i], observed[i] * (1 - 2 * sequence[i]), 1e-5)
    near(report.extrinsic[i], prior[i] * (1 - 2 * sequence[i]), 1e-5)
  end
  for i = 17, 24 do equal(report.extrinsic[i], 0) end
end)

test("inside an iterative loop they leave the gain of iterating", function()
  local function fer(iterations, ...)
    local stages = { dt.conv { gens = { 7, 5 }, feedback = 7 }, dt.interleaver { size = 512, spread = 12 }, ... }
    table.move({ dt.ppm { M = 16 }, dt.poisson { nb = 0.2 } }, 1, 2, #stages + 1, stages)
    stages.iterations = iterations
    return dt.sweep(dt.link(stages), { ns = 3, frames = 1500, threads = 1 })[1]
  end
  local plain, relayed = fer(8), fer(8, dt.randomizer {}, dt.crc { width = 4, poly = 3 })
  assert(relayed.fer_low < plain.fer_high and plain.fer_low < relayed.fer_high, relayed)
  assert(relayed.fer_high < fer(1).fer_low / 2, relayed)
end)

test("erasures reach a Reed-Solomon code through both", function()
  local link = dt.link { dt.rs { n = 15, k = 9 }, dt.randomizer {}, dt.crc { width = 4, poly = 3 }, dt.ppm { M = 16 },
    dt.poisson { ns = 9 }, info_bits = 36 }
  local bits, counts = dt.bits.random(36, 2), {}
  local slots = link:encode(bits)
  for i = 1, #slots do counts[i] = i > 6 * 16 and slots[i] or 0 end
  equal(link:decode(counts), bits)
end)

local function symbols_of(slots, period)
  local symbols = {}
  for i, pulse in ipairs(slots:pulses()) do symbols[i] = pulse - (i - 1) * period end
  return symbols
end

local function digest(symbols)
  local hash = 0x811C9DC5
  for _, symbol in ipairs(symbols) do hash = (hash ~ symbol) * 0x01000193 & 0xFFFFFFFF end
  return hash
end

-- The symbols' FNV-1a digests are of codewords from DSOCpy (single-quantum/esa-window-system), which a separately
-- written encoder confirms. The randomizer and the CRC come from the latter.
for _, known in ipairs {
  { M = 4, rate = "1/3", bits = 5006, crc = "BA9B4EDD", start = "3 0 0 0 1 2", digest = 0xC5927CB7 },
  { M = 16, rate = "1/2", bits = 7526, crc = "22DFC7ED", start = "11 7 2 2 1 6", digest = 0x4C058467 },
  { M = 64, rate = "1/2", bits = 7526, crc = "22DFC7ED", start = "45 50 8 22 19 45", digest = 0x683E7C20 },
  { M = 128, rate = "2/3", bits = 10046, crc = "187AD215", start = "78 102 20 39 12 28", digest = 0x70963256 },
} do
  test(("the codeword of M = %d, rate %s"):format(known.M, known.rate), function()
    local scppm, bits = dt.scppm { M = known.M, rate = known.rate }, message(known.bits)
    equal(check_of(dt.crc {}, dt.randomizer {}:encode(bits)), known.crc)
    local symbols = symbols_of(scppm:encode(bits), known.M * 5 // 4)
    equal(table.concat(symbols, " ", 1, 6), known.start)
    equal(digest(symbols), known.digest)
  end)
end

test("the codeword without randomizer and CRC, from the ordinary stages", function()
  local permutation = {}
  for j = 0, 15119 do permutation[j + 1] = (11 * j + 210 * j * j) % 15120 + 1 end
  local link = dt.link { dt.conv { gens = { 5, 7, 7 }, puncture = { "11", "11", "00" } },
    dt.interleaver { permutation = permutation }, dt.ppm { M = 64, accumulate = true } }
  equal(digest(symbols_of(link:encode(message(7558)), 64)), 0x5BCB002E)
end)

test("every mode decodes 1.5 dB above its capacity", function()
  for m = 2, 8 do
    for rate, bits in pairs { ["1/3"] = 5006, ["1/2"] = 7526, ["2/3"] = 10046 } do
      local link = dt.link { dt.scppm { M = 1 << m, rate = rate }, dt.poisson { nb = 0.2 } }
      equal(link:info().info_bits, bits)
      equal(link:info().slots, 15120 // m * (5 << m - 2))
      local point = dt.sweep(link, { ns = dt.limit(link) * 10 ^ 0.15, frames = 4, threads = 1 })[1]
      equal(point.frame_errors, 0, link:source())
    end
  end
end)

test("a lone scppm starts afresh in each codeword", function()
  local scppm, bits = dt.scppm { M = 8, rate = "1/3", d = 100 }, dt.bits.random(2 * 5006, 3)
  local slots = scppm:encode(bits)
  equal(slots:distance(scppm:encode(bits:sub(1, 5006)) .. scppm:encode(bits:sub(5007, #bits))), 0)
  equal(scppm:decode(slots):distance(bits), 0)
  assert(dt.runlengths(slots).min >= 100)
end)

test("the CRC ends the iterations, and reports the frames that fail", function()
  local link = dt.link { dt.scppm { M = 64, rate = "1/2" }, dt.poisson { nb = 0.2 } }
  local curve = dt.sweep(link, { ns = { 1.7, 2.138 }, frames = 16, threads = 1 })
  equal(curve[1].iterations, 32)
  equal(curve[1].frame_errors, 16)
  equal(curve[1].undetected, 0)
  near(curve[2].iterations, 7, 1)
  equal(curve[2].frame_errors, 0)
end)

test("with no background, and with blinding pulses, nothing is NaN", function()
  local link = dt.link { dt.scppm { M = 16, rate = "2/3" }, dt.poisson {} }
  for _, nb in ipairs { 0, 1e-12, 0.2 } do
    for _, point in ipairs(dt.sweep(link, { ns = { 3.5, 1000 }, nb = nb, frames = 4, threads = 1 })) do
      equal(point.frame_errors, 0, tostring(point))
    end
  end
end)

test("bad parameters are named", function()
  raises(function() dt.scppm { M = 48, rate = "1/2" } end, "M must be a power of two", "48")
  raises(function() dt.scppm { M = 16, rate = "3/4" } end, "rate", '"2/3"', "3/4")
  raises(function() dt.scppm { M = 16, rate = "1/2", keep = 17 } end, "keep", "16", "17")
  raises(function() dt.crc { width = 16 } end, "poly is required", "16")
  raises(function() dt.crc { width = 8, poly = 0x107 } end, "poly must fit", "0x107")
  raises(function() dt.crc { poly = 0xEDB88320 } end, "poly must be odd", "0xEDB88320")
  raises(function() dt.randomizer { init = 256 } end, "init must fit the 8 bits", "0x100")
  raises(function() dt.randomizer { poly = 0x1A8 } end, "poly must be odd")
end)

-- AVX-512 packs the likelihoods of long frames, unless they are too many or off its grid.
test("counts are the same whether likelihoods are packed or not", function()
  local script = [[
    local cases = { { 16, 0, 0.8 }, { 16, 0.2, 1.7 }, { 64, 0.2, 1.9 }, { 16, 900, 62 }, { 32, 0.2, 1.8, 2 } }
    for _, case in ipairs(cases) do
      local link = dt.link { dt.scppm { M = case[1], rate = "1/2", keep = case[4] }, dt.poisson { nb = case[2] },
        iterations = 3 }
      print(dt.sweep(link, { ns = case[3], frames = 9, threads = 1 })[1].squared_errors)
    end]]
  local function on(cpu) return (shell(("DEADTIME_CPU=%s %s -e %s"):format(cpu, quote(program), quote(script)))) end
  local widest = on("avx512")
  equal(select(2, widest:gsub("[1-9]%d+[.0]*\n", "")), 5, widest)
  equal(on("avx2"), widest)
end)
