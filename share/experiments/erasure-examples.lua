-- Block codes for the photon channel: both worked examples, the operation counts and the headline code.
local report = dt.experiment {
  name = "erasure-examples",
  source = "Interleaved block codes for the photon channel, sections III and IV",
}

local hamming = dt.linear { H = { "11101000", "11010100", "10110010", "01110001" } }

---@param received string with ? for an erasure
---@return string codeword or "failure"
local function decode(received)
  local erasures = {}
  for place in received:gmatch("()%?") do erasures[#erasures + 1] = place end
  local data, verdict = hamming:decode(dt.bits((received:gsub("%?", "0"))), { erasures = erasures })
  return verdict.ok and tostring(hamming:encode(data)) or "failure"
end

report:check { "distance of the (8,4) code", published = 4, computed = hamming:info().distance }
report:check { "1?0???01", published = "10011001", computed = decode("1?0???01") }
report:check { "1?0??0?1", published = "failure", computed = decode("1?0??0?1") }
report:check { "the same if X6 = 0", published = "10011001", computed = decode("1?0??001") }
report:check { "the same if X6 = 1", published = "11000011", computed = decode("1?0??011") }

local counts = {
  { n = 300, k = 100, L = 5, printed = 121, right = 82 },
  { n = 300, k = 100, L = 8, printed = 76, right = 52 },
  { n = 100, k = 50, L = 5, printed = 21, right = 11 },
  { n = 100, k = 50, L = 8, printed = 14, right = 7.25 },
  { n = 200, k = 100, L = 5, printed = 41, right = 21 },
  { n = 200, k = 100, L = 8, printed = 26, right = 13.5 },
}
for _, code in ipairs(counts) do
  local r, name = code.n - code.k, ("(%d,%d), L = %d"):format(code.n, code.k, code.L)
  report:check {
    "row operations a bit, " .. name,
    published = code.printed,
    computed = (r * r + code.L * r) / (code.k * code.L),
    misprint = { right = code.right, why = "the table has r/(RL) + 1 rounded up, but the text derives Ar/L + A" },
  }
  report:check { "r/(RL) + 1, " .. name, published = code.printed, quiet = true,
    computed = math.ceil(r * code.n / (code.k * code.L) + 1) }
end

local headline = { n = 300, k = 100, M = 256, nats_per_photon = 2.8 }
report:check { "word failures of (300,100), L = 8, at 2.8 nats a photon", at_most = 1e-6,
  computed = dt.erasure_failure(headline) }
headline.method = "bound"
report:show { "the same by bound (1)", published = 1e-6, computed = dt.erasure_failure(headline),
  note = "The bound alone just misses the claim, which the exact mean over random codes meets." }
report:check { "capacity of 256-PPM", published = 5.6, computed = math.log(256), tolerance = 0.06,
  unit = "nats/photon" }
report:finish()
