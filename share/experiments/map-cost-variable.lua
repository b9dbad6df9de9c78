-- The operations for each bit of MAP decoding on STPPM's variable-out-degree trellis.
local report = dt.experiment { name = "map-cost-variable", source = "Moision and Hamkins, Table B-2" }

local trellis, published = dt.stppm_trellis { d = 16 }, report:published("dead-time").variable_costs
local misprint = "Printed as 11N|E| adds; the paper's own total needs 11N."
for index, cost in ipairs(trellis.costs) do
  local step = ("step %d, %s: "):format(index + 1, cost.step)
  report:check { step .. "multiplies", published = published[index][1], computed = cost.multiplies }
  report:check {
    step .. "adds", published = published[index][2], computed = cost.adds, quiet = cost.adds == 0,
    note = cost.step == "alpha" and misprint or nil,
  }
end
report:check { "all multiplies", published = 76, computed = trellis.multiplies }
report:check { "all adds", published = 54, computed = trellis.adds }

local rows = {}
for _, d in ipairs { 16, 32, 64, 128, 256, 512, 1024 } do
  local variable, fixed = dt.stppm_trellis { d = d }, dt.stppm_trellis { d = d, out_degree = "fixed" }
  rows[#rows + 1] = { d, variable.multiplies, variable.adds, fixed.multiplies, fixed.adds }
end
report:note("The paper expects the variable-out-degree trellis to be the cheaper one at larger d. Counted in the "
  .. "same way, it is not: that would need the simpler steps 2 and 7 that the paper only mentions.")
report:table({ "d", "variable: multiplies", "adds", "fixed: multiplies", "adds" }, rows)
report:finish()
