-- Whole links, given any samples to decode: byte 1 picks the link, and byte 2 the operating point and the output.
local POINTS = {
  awgn = { { ebn0 = 3 }, { ebn0 = 90 }, { ebn0 = -40 } }, bsc = { { p = 0.1 }, { p = 0 } }, bec = { { p = 0.5 } },
  poisson = { { ns = 2, nb = 0.2 }, { ns = 1000, nb = 0 }, { ns = 1e-6, nb = 100 } },
  apd = { { ns = 90, nb = 9 } }, photon_counter = { { ns = 2, nb = 0.2 }, { ns = 2, nb = 0, jitter = 0.3 } },
}
local EXTREMES = { [0] = math.huge, -math.huge, 1e38, -1e38, 1e300, 1e-40, 0 / 0, 2 ^ 31 }

local links, seeds = {}, {}
for index, source in ipairs(require "links") do
  links[index] = assert(require("deadtime.results.literal").link(source))
  seeds[index] = string.char(index - 1, 0) .. "\0\0\0\1\0\2\0\0\0\0\0\1\0"
end

---Low bytes are counts, the top eight are extremes, and the rest lie between -4 and 4.
local function sample(byte)
  return byte < 16 and byte or EXTREMES[byte - 248] or (byte - 132) / 29
end

return {
  seeds = seeds,
  run = function(input, attempt)
    if #input < 3 then return end
    local link, flags, samples = links[input:byte(1) % #links + 1], input:byte(2), {}
    local info, stages = link:info(), link:stages()
    local points, options = POINTS[stages[#stages].stage:info().name], { soft = flags >= 128 or nil }
    for name, value in pairs(points[flags % #points + 1]) do options[name] = value end
    for slot = 1, info.slots do samples[slot] = sample(input:byte((slot - 1) % (#input - 2) + 3)) end
    local bits, report = attempt(link.decode, link, samples, options)
    if not bits then return end
    assert(#bits == info.info_bits)
    for _, soft in ipairs(report.soft or {}) do assert(soft == soft, "a soft bit is NaN") end
  end,
}
