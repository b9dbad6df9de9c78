-- The capacity under a dead time, and how near PPM, TPPM, STPPM and NPM come to it.
local report = dt.experiment { name = "capacity-table", source = "Moision and Hamkins, Table 1" }

---The paper allows a Kraft sum of exactly 1, which the tree reaches only with words of every length.
---@param d integer
---@return integer
local function smallest_q(d)
  local q = 1
  while 2 ^ -(d // q + 1) * ((d // q + 2) * q - d - 1) < 1 do q = q + 1 end
  return q
end

---@param d integer
---@return table<string, number> bits per slot
local function rates(d)
  local found = { stppm = 1 / smallest_q(d) }
  for _, family in ipairs { "ppm", "tppm" } do
    local _, real_order = dt.best_order { family = family, d = d }
    found[family] = dt.rate { family = family, d = d, M = real_order }.rate
  end
  return found
end

local misprints = { ["PPM, d = 16"] = { right = 0.7068, why = "0.70681 is rounded the wrong way" } }
local printed, exact = {}, {}
for _, row in ipairs(report:published("dead-time").efficiencies) do
  local d, rate = row.d, rates(row.d)
  local capacity, as_printed = dt.capacity { d = d }, dt.capacity { d = d, approximate = d >= 64 }
  rate.npm = row.npm and dt.rate { family = "npm", d = d }.rate
  report:check { "capacity, d = " .. d, published = row.capacity, computed = as_printed, relative = 5e-4, quiet = true }
  local printed_row, exact_row = { d, ("%#.4g"):format(as_printed) }, { d, ("%#.7g"):format(capacity) }
  for _, family in ipairs { "ppm", "tppm", "stppm", "npm" } do
    local name = ("%s, d = %d"):format(family:upper(), d)
    local efficiency = rate[family] and rate[family] / (family == "npm" and d == 64 and capacity or as_printed)
    if efficiency then
      report:check {
        name, published = row[family], computed = efficiency, tolerance = 1e-4, quiet = true,
        misprint = misprints[name],
      }
    end
    table.insert(printed_row, efficiency and ("%.4f / %.4f"):format(efficiency, row[family]) or "-")
    table.insert(exact_row, efficiency and ("%.5f"):format(rate[family] / capacity) or "-")
  end
  printed_row[2] = ("%s / %#.4g"):format(printed_row[2], row.capacity)
  table.insert(printed, printed_row)
  table.insert(exact, exact_row)
end

local header = { "d", "capacity", "PPM", "TPPM", "STPPM", "NPM" }
report:note("Computed / published, by the paper's conventions. From d = 64 on, capacity is its approximation (3), "
  .. "except under NPM at d = 64. PPM and TPPM have the best real M.")
report:table(header, printed)
report:note("The same against the exact capacity, in bits per slot.")
report:table(header, exact)
report:note("At d = 1 and d = 4 the paper's STPPM tree never ends, so dt.stppm takes the next q there.")
report:finish()
