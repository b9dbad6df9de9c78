-- Tang and Lin's nine run-length limited trellis codes and two examples: lengths, rates and distances.
local report = dt.experiment { name = "multilevel-codes", source = "Tang and Lin, Table 1 and Examples 1 and 2" }

local constraints = { { d = 1, k = 3 }, { d = 2, k = 7 }, { d = 1, k = 7 } }
local rows = {
  { memory = 2, distance = 5, lambda = 5, lengths = { 9, 10, 6 }, rates = { 0.222, 0.200, 0.333 } },
  { memory = 2, distance = 5, lambda = 6, lengths = { 10, 11, 8 }, rates = { 0.300, 0.273, 0.375 } },
  { memory = 3, distance = 5, lambda = 10, lengths = { 15, 16, 12 }, rates = { 0.400, 0.375, 0.500 } },
}
for row, printed in ipairs(rows) do
  for column, runs in ipairs(constraints) do
    local info = dt.tang_lin { row = row, d = runs.d, k = runs.k }:info()
    local name = ("row %d, (%d,%d): "):format(row, runs.d, runs.k)
    report:check { name .. "n", published = printed.lengths[column], computed = info.word_length }
    report:check { name .. "rate", published = printed.rates[column], computed = info.nominal_rate, tolerance = 5e-4 }
    report:check { name .. "states", published = 1 << printed.memory, computed = info.states, quiet = true }
    report:check { name .. "free distance", published = printed.distance, computed = info.free_distance }
    report:check { name .. "lambda_min", published = printed.lambda, computed = info.lambda_min }
  end
end

local mapped = dt.multilevel {
  gens = { { 1, 1, 1 }, { 5, 7, 0 } },
  words = { "100010", "010100", "001010", "100100", "001000", "010000", "000100", "101010" },
}
report:check { "error coefficient of the (1,7) mapping", published = 9 / 16, computed = mapped:info().error_coefficient,
  note = "The paper lists seven of the eight words. The missing one is 001000." }

local examples = {
  { profile = "1,2,3", rate = 1 / 3, distance = 6, coefficient = 9 / 8 },
  { profile = "2,2,4", rate = 1 / 4, distance = 8, coefficient = 7 / 8 },
}
for number, printed in ipairs(examples) do
  local info, name = dt.tang_lin { example = number }:info(), ("Example %d: "):format(number)
  report:check { name .. "profile", published = printed.profile, computed = table.concat(info.distance_profile, ",") }
  report:check { name .. "rate", published = printed.rate, computed = info.nominal_rate }
  report:check { name .. "free distance", published = printed.distance, computed = info.free_distance }
  report:check { name .. "error coefficient", published = printed.coefficient, computed = info.error_coefficient }
  report:show { name .. "lambda_min", computed = info.lambda_min }
end
report:note "The coefficients 45/32 and 55/64 rest on a mapping of Lee and Wolf's that the paper does not give."
report:finish()
