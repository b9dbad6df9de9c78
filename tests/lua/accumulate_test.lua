-- The accumulator and the strongest slots, against sums over every frame.
local function bits_of(value, n)
  local digits = {}
  for i = 1, n do digits[i] = value >> n - i & 1 end
  return dt.bits(table.concat(digits))
end

local function running_xor(bits)
  local digits, sum = {}, 0
  for i = 1, #bits do
    sum = sum ~ bits[i]
    digits[i] = sum
  end
  return dt.bits(table.concat(digits))
end

local function wobble(n, scale, phase)
  local values = {}
  for i = 1, n do values[i] = scale * math.sin(i * i * 1.7 + phase) end
  return values
end

-- Each bit's extrinsic log ratio, and the likeliest frame, from the slots' log ratios.
local function brute_force(link, slots, prior)
  local sums, best, most = {}, nil, 0
  for i = 1, #prior do sums[i] = { [0] = 0, 0 } end
  for value = 0, (1 << #prior) - 1 do
    local bits, cost = bits_of(value, #prior), 0
    for _, pulse in ipairs(link:encode(bits):pulses()) do cost = cost + slots[pulse + 1] end
    if math.exp(-cost) > most then best, most = bits, math.exp(-cost) end
    for i = 1, #prior do cost = cost + bits[i] * prior[i] end
    for i = 1, #prior do sums[i][bits[i]] = sums[i][bits[i]] + math.exp(-cost) end
  end
  for i = 1, #prior do sums[i] = math.log(sums[i][0] / sums[i][1]) - prior[i] end
  return sums, best
end

local function holds_to_brute_force(link, slots, given)
  local prior = wobble(link:info().info_bits, 2, 1)
  local want, best = brute_force(link, slots, prior)
  local _, report = link:decode(given or slots, { log_ratios = true, soft = true, prior = prior })
  for i = 1, #want do near(report.soft[i], want[i], 1e-3, link:source() .. " bit " .. i) end
  return best
end

test("the accumulator sends the running XOR", function()
  local bits = dt.bits.random(600, 1)
  equal(dt.ppm { M = 8, d = 3, accumulate = true }:encode(bits), dt.ppm { M = 8, d = 3 }:encode(running_xor(bits)))
  local slots = dt.stppm { d = 16, accumulate = true }:encode(bits)
  equal(slots:sub(1, 4000), dt.stppm { d = 16 }:encode(running_xor(bits)):sub(1, 4000))
  equal(dt.stppm { d = 16, accumulate = true }:decode(slots, { bits = 600 }), bits)
end)

test("accumulated PPM and STPPM decode exactly, soft and hard", function()
  local cases = { { dt.stppm { d = 16, accumulate = true }, 9 }, { dt.stppm { d = 32, accumulate = true }, 9 } }
  for m = 1, 9 do cases[#cases + 1] = { dt.ppm { M = 1 << m, d = 1, accumulate = true }, math.max(10 // m, 1) * m } end
  cases[#cases + 1] = { dt.ppm { M = 64, accumulate = true }, 12 }
  for _, case in ipairs(cases) do
    local link = dt.link { case[1], info_bits = case[2] }
    local slots = wobble(link:info().slots, 3, 0)
    equal(link:decode(slots, { log_ratios = true }), holds_to_brute_force(link, slots), link:source())
  end
end)

test("keep gives the weaker slots their mean", function()
  for _, accumulate in ipairs { false, true } do
    local slots, kept = wobble(32, 3, 0), {}
    for first = 1, 32, 16 do
      local sorted, mean = table.move(slots, first, first + 15, 1, {}), 0
      table.sort(sorted)
      for i = 4, 16 do mean = mean + sorted[i] / 13 end
      for i = first, first + 15 do kept[i] = slots[i] <= sorted[3] and slots[i] or mean end
    end
    holds_to_brute_force(dt.link { dt.ppm { M = 16, keep = 3, accumulate = accumulate }, info_bits = 8 }, kept, slots)
    holds_to_brute_force(dt.link { dt.ppm { M = 16, keep = 16, accumulate = accumulate }, info_bits = 8 }, slots)
  end
end)

test("an erased symbol also takes the next one's first bit", function()
  local link = dt.link { dt.ppm { M = 4, accumulate = true }, dt.poisson { ns = 2 }, info_bits = 6 }
  equal(select(2, link:decode { 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0 }).erased, 3)
end)
