-- The size and efficiency of STPPM's variable-out-degree trellises.
local report = dt.experiment { name = "stppm-table", source = "Moision and Hamkins, Table 5" }

local rows = {}
for _, row in ipairs(report:published("dead-time").stppm) do
  local d, at = row.d, ", d = " .. row.d
  local info, trellis = dt.stppm { d = d }:info(), dt.stppm_trellis { d = d }
  local edge_bound = trellis.states * trellis.q + d // trellis.q - d
  report:check { "q" .. at, published = row.q, computed = trellis.q }
  report:check { "states" .. at, published = row.states, computed = trellis.states }
  report:check {
    "edges, at most" .. at, published = row.edges, computed = edge_bound,
    note = #trellis.edges < edge_bound and "The paper prints this bound. The trellis has fewer edges." or nil,
  }
  report:check { "edges" .. at, computed = #trellis.edges, at_most = edge_bound, quiet = true }
  report:check {
    "efficiency" .. at, published = row.efficiency, tolerance = 5e-4,
    computed = info.nominal_rate / dt.capacity { d = d, approximate = d >= 64 },
  }
  rows[#rows + 1] = { d, trellis.q, trellis.states, #trellis.edges, info.max_run, ("%.5f"):format(info.efficiency) }
end
report:note("From d = 64 on the paper divides by its approximate capacity. These are exact.")
report:table({ "d", "q", "states", "edges", "k", "efficiency" }, rows)
report:finish()
