-- What each point of the latest sweep cost the decoder. A template for a panel in Lua; `:view effort` shows it.

---@type table?
local curve
require("deadtime.events").on("start", function(job) curve = job.curve end)

local measures = {
  { name = "iterations per frame", of = function(point) return point.iterations or 0 end },
  { name = "ms per frame", of = function(point) return 1000 * point.seconds / math.max(point.frames, 1) end },
}
local shown = 1

---@param canvas table
local function draw(canvas)
  if not curve or #curve == 0 then return canvas:text(2, 1, "Run a sweep to see what each point costs.", "dim") end
  local measure, largest = measures[shown], 1e-9
  for _, point in ipairs(curve) do largest = math.max(largest, measure.of(point)) end
  canvas:text(2, 1, ("%s against %s"):format(measure.name, curve.axis), "dim")
  for index = 1, math.min(#curve, (canvas.width - 1) // 7) do
    local point, x = curve[index], 7 * index - 5
    local height = (canvas.height - 3) * measure.of(point) / largest
    for column = x, x + 4 do canvas:bar(column, canvas.height - 1, height, "series1") end
    canvas:text(x, canvas.height - 1 - math.ceil(height), ("%.3g"):format(measure.of(point)), "plain")
    canvas:text(x, canvas.height, ("%.3g"):format(point[curve.axis]), "dim")
  end
end

dt.ui.panel {
  name = "effort",
  title = "Effort",
  draw = draw,
  keys = { m = { "measure", function() shown = shown % #measures + 1 end } },
}
