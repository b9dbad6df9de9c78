-- The dead times that have an NPM code, with each code's states and efficiency.
local report = dt.experiment { name = "npm-table", source = "Moision and Hamkins, Table 3" }

local published, rows = report:published("dead-time").npm, {}
local delay = 1
while delay << delay <= 4096 do
  local d = delay << delay
  local info, row = dt.npm { d = d }:info(), published[d]
  report:check {
    "rate against capacity of its frames, d = " .. d, published = 1, tolerance = 1e-12, quiet = true,
    computed = info.nominal_rate / dt.capacity { d = d, M = info.M },
  }
  if row then
    report:check { "M, d = " .. d, published = row.M, computed = info.M, quiet = true }
    report:check { "states, d = " .. d, published = row.states, computed = info.states, quiet = true }
    report:check {
      "efficiency, d = " .. d, published = row.efficiency, tolerance = 1e-4,
      computed = info.nominal_rate / dt.capacity { d = d, approximate = d > 64 },
      note = d > 64 and "Against the paper's approximate capacity." or nil,
    }
  else
    report:show { "efficiency, d = " .. d, computed = info.efficiency, note = "The paper's table lacks this row." }
  end
  rows[#rows + 1] = { d, info.M, info.states, ("%.5f"):format(info.efficiency) }
  delay = delay + 1
end
report:table({ "d", "M", "states", "exact efficiency" }, rows)
report:finish()
