-- What it costs at d = 512 to send frames of M slots, each with one pulse or none.
local report = dt.experiment { name = "nonpulsed-table", source = "Moision and Hamkins, Table 2" }

local d, rows = 512, {}
local approximate_limit = dt.capacity { d = d, approximate = true }
for _, row in ipairs(report:published("dead-time").nonpulsed) do
  local exact = dt.capacity { d = d, M = row.M }
  local as_printed = dt.capacity { d = d, M = row.M, approximate = row.M <= 2 }
  report:check {
    "capacity, M = " .. row.M, published = row.capacity, computed = as_printed, relative = 1e-5,
    note = row.M <= 2 and "The paper's rows for M = 1 and 2 are its approximation (6), not the exact capacity." or nil,
  }
  report:check {
    "ratio, M = " .. row.M, published = row.ratio, computed = as_printed / approximate_limit, tolerance = 5e-4,
  }
  rows[#rows + 1] = { row.M, ("%.8f"):format(exact), ("%.4f"):format(exact / dt.capacity { d = d }) }
end
report:note("The paper's ratios divide by the approximate capacity. These are exact throughout.")
report:table({ "M", "bits/slot", "share of C(512)" }, rows)
report:finish()
