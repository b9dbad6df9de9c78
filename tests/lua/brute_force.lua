-- Soft output and the likeliest input, by summing over every input of a short frame.
local brute_force = {}

function brute_force.bits_of(value, n)
  local list = {}
  for i = 1, n do list[i] = value >> (n - i) & 1 end
  return dt.bits(list)
end

-- n seeded numbers within +-scale.
function brute_force.numbers(n, seed, scale)
  local bytes, list = dt.bits.random(16 * n, seed):bytes(), {}
  for i = 1, n do list[i] = scale * string.unpack(">i2", bytes, 2 * i - 1) / 32768 end
  return list
end

-- Returns each input bit's extrinsic log ratio, and the likeliest input if the prior is left out.
function brute_force.decode(link, log_ratios, prior)
  local n, sums, best, likeliest = link:info().info_bits, {}, -math.huge, nil
  for i = 1, n do sums[i] = { [0] = 0, 0 } end
  for value = 0, (1 << n) - 1 do
    local input, weight = brute_force.bits_of(value, n), 0
    for _, slot in ipairs(link:encode(input):pulses()) do weight = weight - log_ratios[slot + 1] end
    if weight > best then best, likeliest = weight, input end
    for i = 1, n do weight = weight - input[i] * prior[i] end
    for i = 1, n do sums[i][input[i]] = sums[i][input[i]] + math.exp(weight) end
  end
  local extrinsic = {}
  for i = 1, n do extrinsic[i] = math.log(sums[i][0] / sums[i][1]) - prior[i] end
  return extrinsic, likeliest
end

-- The largest difference in soft output, and whether the hard decision is the likeliest input.
function brute_force.compare(link, seed)
  local info = link:info()
  local received, prior = brute_force.numbers(info.slots, seed, 2), brute_force.numbers(info.info_bits, seed + 1, 2)
  local extrinsic, likeliest = brute_force.decode(link, received, prior)
  local _, report = link:decode(received, { log_ratios = true, soft = true, prior = prior })
  local worst = 0
  for i, value in ipairs(extrinsic) do worst = math.max(worst, math.abs(report.soft[i] - value)) end
  return worst, link:decode(received, { log_ratios = true }) == likeliest
end

return brute_force
