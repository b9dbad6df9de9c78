-- Throughput against the slot time, for a dead time of 10.24 microseconds.
local report = dt.experiment { name = "slot-time", source = "Moision and Hamkins, Figure 11" }

local dead_time = 10.24e-6

---@param d integer
---@param family? string
---@return number
local function megabits(d, family)
  return dt.throughput { dead_time = dead_time, slot_time = dead_time / d, family = family } / 1e6
end

local plot = {
  title = "Dead time 10.24 µs", xlabel = "slot time (ns)", ylabel = "Mbit/s", logx = true, xrange = { 0.1, 1024 },
}
for _, line in ipairs { { "capacity" }, { "TPPM", "tppm" }, { "PPM", "ppm" } } do
  local curve = { x = {}, y = {}, label = line[1], style = "lines" }
  for step = 10, 50 do
    local d = math.floor(10 ^ (step / 10) + 0.5)
    table.insert(curve.x, dead_time / d * 1e9)
    table.insert(curve.y, megabits(d, line[2]))
  end
  plot[#plot + 1] = curve
end

local limit = math.log(10, 2) / dead_time / 1e6
local slowly = "The paper says that the slope soon reaches its limit. It does so only slowly."
report:check { "gain from a tenfold shorter slot, in the limit", published = 0.324, computed = limit, tolerance = 5e-4,
  unit = "Mbit/s" }
local before = 0
for _, power in ipairs { 2, 3, 6, 10 } do
  local gain = megabits(10 ^ (power + 1)) - megabits(10 ^ power)
  report:check {
    ("from d = 1e%d to 1e%d"):format(power, power + 1), computed = gain, at_least = before, at_most = limit,
    unit = "Mbit/s", note = slowly,
  }
  before = gain
end
report:plot(plot)
report:finish()
