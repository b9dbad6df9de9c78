-- The pulse train with its dead time, and the received samples under it.
local axis = require "deadtime.ui.axis"
local frames = require "deadtime.ui.frames"
local scene = require "deadtime.ui.scene"
local text = require "deadtime.ui.text"

---@class dt.SlotColumn
---@field kind "pulse"|"dead"|"empty"
---@field sample? number the one furthest from zero

local MARGIN, PULSES_IN_VIEW, WIDEST_SCALE = 5, 2, 1 << 20
local MOST_SAMPLES_READ = 64 -- for a column, besides its pulses'
local STYLES = { pulse = "good", dead = "dim", empty = "accent" }

local columns_shown = 1

---The fewest slots to a column, as a power of two, that bring a few pulses into view.
---@param slots userdata
---@param columns integer
---@return integer
local function first_scale(slots, columns)
  local scale = 1
  while scale < WIDEST_SCALE and scale * columns < #slots
    and #slots:sub(1, scale * columns):pulses() < PULSES_IN_VIEW do
    scale = scale * 2
  end
  return scale
end

---@param column dt.SlotColumn
---@param sample? number
local function take_sample(column, sample)
  if sample and math.abs(sample) >= math.abs(column.sample or 0) and math.abs(sample) < math.huge then
    column.sample = sample
  end
end

---@param train dt.Train
---@param d integer
---@param count integer
---@return dt.SlotColumn[]
local function columns_of(train, d, count)
  local first, scale, samples, columns = train.first, train.scale, train.samples or {}, {}
  local last = math.min(first + count * scale, #train.slots)
  for index = 1, -((first - last) // scale) do
    local start = first + (index - 1) * scale
    columns[index] = { kind = "empty" }
    for slot = start + 1, start + scale, math.max(scale // MOST_SAMPLES_READ, 1) do
      take_sample(columns[index], samples[slot])
    end
  end
  local from = math.max(first - d, 0)
  for _, offset in ipairs(train.slots:sub(from + 1, last):pulses()) do
    local pulse = from + offset
    local at = (pulse - first) // scale + 1
    for index = math.max(at + 1, 1), math.min((pulse + d - first - scale // 2) // scale + 1, #columns) do
      columns[index].kind = "dead"
    end
    if columns[at] then
      columns[at].kind = "pulse"
      take_sample(columns[at], samples[pulse + 1])
    end
  end
  return columns
end

---@param canvas dt.Canvas
---@param columns dt.SlotColumn[]
---@param top integer
---@param bottom integer
local function draw_samples(canvas, columns, top, bottom)
  local low, high = 0, 1e-9
  for _, column in ipairs(columns) do
    low, high = math.min(low, column.sample or 0), math.max(high, column.sample or 0)
  end
  local row_of = axis.scale(low, high, bottom + 0.4, top - 0.4)
  for index, column in ipairs(columns) do
    for _, side in ipairs(column.kind == "pulse" and { -0.25, 0.25 } or { -0.25 }) do
      local x = MARGIN + index + side
      if column.sample then canvas:line(x, row_of(0), x, row_of(column.sample), STYLES[column.kind]) end
    end
  end
  for _, value in ipairs { low, 0, high } do
    local label = (math.abs(value) < 9.95 and value % 1 ~= 0 and "%.1f" or "%.0f"):format(value)
    canvas:text(1, row_of(value), ("%4s"):format(label), "dim")
  end
end

---@param canvas dt.Canvas
---@param train dt.Train
---@return string
local function draw_train(canvas, train)
  local count, d = math.max(canvas.width - MARGIN - 1, 1), train.subject and train.subject:info().min_run or 0
  columns_shown, train.scale = count, train.scale or first_scale(train.slots, count)
  train.first = math.max(math.min(train.first or 0, #train.slots - count * train.scale), 0)
  local columns, rows = columns_of(train, d, count), canvas.height - 2
  local floor = train.samples and math.max(rows // 3, 1) or math.min(rows, (rows + 4) // 2)
  for index, column in ipairs(columns) do
    if column.kind == "pulse" then
      canvas:bar(MARGIN + index, floor, math.min(floor, 4), "good")
    else
      canvas:text(MARGIN + index, floor, column.kind == "dead" and "░" or "▁", STYLES[column.kind])
    end
  end
  canvas:text(1, floor, "sent", "dim")
  if train.samples then draw_samples(canvas, columns, floor + 1, rows) end
  local function column_of(slot) return MARGIN + 1 + (slot - train.first) // train.scale end
  axis.draw_labels(canvas, (train.samples and rows or floor) + 1, train.first,
    train.first + math.max(#columns * train.scale - 1, 1), column_of, train.scale)
  local legend = { { "█", "good", "pulse" }, { "▁", "accent", "empty" } }
  if d > 0 then table.insert(legend, 2, { "░", "dim", ("dead (d=%d)"):format(d) }) end
  legend[#legend + 1] = train.samples and { "│", "accent", "received" }
  text.legend(canvas, canvas.height, legend)
  local extent = text.count(#train.slots, "slot") .. (train.scale > 1 and (", %d a column"):format(train.scale) or "")
  return text.choose(canvas.width - 12, train.caption and train.caption .. ": " .. extent or extent, extent)
end

---@param change fun(train: dt.Train)
---@return fun()
local function moving(change)
  return function()
    if scene.train and scene.train.scale then change(scene.train) end
  end
end

---@param screens number
---@return fun()
local function panning(screens)
  return moving(function(train) train.first = train.first + math.floor(screens * columns_shown + 0.5) * train.scale end)
end

---@type dt.Panel
return {
  name = "slots", title = "Slots",
  draw = function(canvas)
    if not scene.train then
      return text.centre(canvas,
        "Pulses and their dead time show here.\nslots = dt.stppm{d = 16}:encode(dt.bits.random(4000))")
    end
    frames.fill(scene.train)
    if #scene.train.slots == 0 then return text.centre(canvas, "There are no slots to show.") end
    return draw_train(canvas, scene.train)
  end,
  keys = {
    left = { "Move", panning(-0.25) }, right = { "Move", panning(0.25) },
    pageup = { "Page", panning(-1) }, pagedown = { "Page", panning(1) },
    home = { "Ends", moving(function(train) train.first = 0 end) },
    ["end"] = { "Ends", moving(function(train) train.first = #train.slots end) },
    ["+"] = { "Scale", moving(function(train) train.scale = math.max(train.scale // 2, 1) end) },
    ["-"] = { "Scale", moving(function(train)
      if train.scale * columns_shown < #train.slots then train.scale = math.min(train.scale * 2, WIDEST_SCALE) end
    end) },
  },
}
