-- The fourteen edges of the rate 1/7 STPPM code for d = 16.
local report = dt.experiment { name = "stppm-mapping", source = "Moision and Hamkins, Table B-1" }

local trellis, published = dt.stppm_trellis { d = 16 }, report:published("dead-time").stppm_edges
report:check { "edges", published = #published, computed = #trellis.edges }
for index, edge in ipairs(trellis.edges) do
  local slots = dt.bits(("0"):rep(trellis.q))
  if edge.pulse then slots = slots:flip(edge.pulse) end
  report:check {
    ("edge %d: from, to, input, slots"):format(index), published = published[index],
    computed = ("%d %d %s %s"):format(edge.from, edge.to, edge.input or "x", slots),
  }
end
report:check {
  "k", published = 31, computed = dt.stppm { d = 16 }:info().max_run,
  misprint = { right = 32, why = "1010 then 1111 leaves 5 + 27 empty slots, and section V says 32" },
}
report:finish()
