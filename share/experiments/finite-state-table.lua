-- Bounds on the states of finite-state codes, beside STPPM's trellises and the encoders that state splitting builds.
local report = dt.experiment { name = "finite-state-table", source = "Moision and Hamkins, Table 6" }

-- The paper's first five upper bounds are the least sum of an approximate eigenvector, and its last three the sum of
-- Franaszek's.
local published = {
  { d = 16, q = 7, lower = 4, least_sum = 16, variable = 4, fixed = 10 },
  { d = 32, q = 10, lower = 8, least_sum = 64, variable = 8, fixed = 36 },
  { d = 64, q = 17, lower = 12, least_sum = 160, variable = 6, fixed = 35 },
  { d = 128, q = 28, lower = 20, least_sum = 448, variable = 7, fixed = 51,
    misprint = { right = 64, why = "the code has 65 words, and so 64 proper prefixes" } },
  { d = 128, q = 27, lower = 25, least_sum = 688, variable = 10, fixed = 130 },
  { d = 256, q = 48, lower = 32, franaszek_sum = 2448, variable = 8, fixed = 112 },
  { d = 256, q = 46, lower = 44, franaszek_sum = 2940, variable = 12, fixed = 270 },
  { d = 512, q = 81, lower = 73, franaszek_sum = 8887, variable = 11, fixed = 342 },
}

local rows = {}
for _, row in ipairs(published) do
  local d, q = row.d, row.q
  local at, bounds = (", d = %d, q = %d"):format(d, q), dt.finite_state_bounds { d = d, q = q }
  local variable, fixed = dt.stppm_trellis { d = d, q = q }, dt.stppm_trellis { d = d, q = q, out_degree = "fixed" }
  local upper, built = row.least_sum and "least_sum" or "franaszek_sum", dt.finite_state { d = d, q = q }:info()
  report:check { "lower bound" .. at, published = row.lower, computed = bounds.lower }
  report:check {
    "upper bound" .. at, published = row[upper], computed = bounds[upper],
    note = row.franaszek_sum and "This is the sum of Franaszek's vector. The least sum, below, is a tighter bound.",
  }
  report:check { "STPPM, variable" .. at, published = row.variable, computed = variable.states }
  report:check { "STPPM, fixed" .. at, published = row.fixed, computed = fixed.states, misprint = row.misprint }
  report:check { "states built" .. at, computed = built.states, at_most = bounds.lower, quiet = true }
  rows[#rows + 1] = { d, q, bounds.lower, built.states, bounds.least_sum, bounds.franaszek_sum, built.anticipation }
end
report:table({ "d", "q", "lower bound", "states built", "least sum", "Franaszek sum", "anticipation" }, rows)
report:note("The paper leaves open how tight the lower bound is. In every row, dt.finite_state meets it.")

rows = {}
for index, shape in ipairs { { d = 1, k = 3, q = 2 }, { d = 1, k = 7, p = 2, q = 3 }, { d = 2, k = 7, q = 2 } } do
  local code, data = dt.finite_state(shape), dt.bits.random(6000, index)
  local slots, info, name = code:encode(data), code:info(), ("(%d,%d)"):format(shape.d, shape.k)
  local runs = dt.runlengths(slots)
  report:check { name .. " shortest run", computed = runs.min, at_least = shape.d, quiet = true }
  report:check { name .. " longest run", computed = runs.max, at_most = shape.k, quiet = true }
  report:check { name .. " wrong bits", computed = code:decode(slots):distance(data), at_most = 0, quiet = true }
  rows[index] = {
    name, info.p .. "/" .. info.q, ("%.4f"):format(info.nominal_rate / dt.capacity { d = shape.d, k = shape.k }),
    dt.finite_state_bounds(shape).lower, info.states, info.anticipation,
  }
end
report:table({ "constraint", "rate", "of its capacity", "lower bound", "states built", "anticipation" }, rows)
report:finish()
