-- The operations for each bit of MAP decoding on STPPM's fixed-out-degree trellis.
local report = dt.experiment { name = "map-cost-fixed", source = "Moision and Hamkins, Table C-1" }

local trellis, rows = dt.stppm_trellis { d = 16, out_degree = "fixed" }, {}
for index, cost in ipairs(trellis.costs) do rows[index] = { index + 2, cost.step, cost.multiplies, cost.adds } end
report:table({ "step", "", "multiplies", "adds" }, rows)
report:check { "states", published = 10, computed = trellis.states }
report:check { "edges from each", published = 2, computed = #trellis.edges / trellis.states }
report:check { "multiplies", published = 64, computed = trellis.multiplies }
report:check { "adds", published = 40, computed = trellis.adds }

-- The algorithm on states takes four multiplications for each edge.
local large = dt.stppm_trellis { d = 512, out_degree = "fixed" }
report:check {
  "multiplies saved over BCJR, d = 512", published = 25, tolerance = 1, unit = "%",
  computed = 100 * (1 - large.multiplies / (4 * #large.edges)),
}
report:finish()
