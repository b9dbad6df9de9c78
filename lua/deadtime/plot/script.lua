-- Writes a figure in gnuplot's language. Users' text enters only through `quote`.
local core = require "deadtime.core"

-- Okabe and Ito's colours, which readers with any kind of colour vision can tell apart.
local colours = { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999" }
local marks = { 7, 5, 9, 13, 6, 4, 8, 12, 2 }
local text_marks = { "o", "x", "#", "@", "*", "%", "&", "$", "=" }
local styles = {
  lines = "lines", points = "points", linespoints = "linespoints", dashed = "lines dashtype (12,6)", steps = "steps",
  boxes = "boxes fillstyle solid 0.6",
}
local max_label_bytes = 400

---@param text string
---@return string
local function quote(text)
  if not utf8.len(text) then text = text:gsub("[\128-\255]", "?") end
  if #text > max_label_bytes then text = text:sub(1, utf8.offset(text, 0, max_label_bytes) - 1) .. "..." end
  return core.gnuplot_quote((text:gsub("[%z\1-\9\11-\31\127]", " ")))
end

---@class dt.ScriptWriter
---@field lines string[]
---@field plots string[]
---@field text boolean for a character terminal
local writer = {}
writer.__index = writer

---@param format string
---@param ... any
function writer:add(format, ...)
  self.lines[#self.lines + 1] = format:format(...)
end

---Adds rows of numbers as a data block, and a clause that draws them.
---@param rows number[][]
---@param how string
---@param label? string
function writer:plot(rows, how, label)
  if #rows == 0 then return end
  local name = "$data" .. #self.plots + 1
  self:add("%s << END", name)
  for _, row in ipairs(rows) do self:add(("%.12g "):rep(#row), table.unpack(row)) end
  self:add("END")
  self.plots[#self.plots + 1] = ("%s %s %s"):format(name, how, label and "title " .. quote(label) or "notitle")
end

---@param name "x"|"y"
---@param axis dt.Axis
function writer:axis(name, axis)
  self:add("set %srange [%.12g:%.12g]", name, axis.low, axis.high)
  if axis.log then self:add("set logscale %s", name) end
  if axis.log and (axis.low < 1e-3 or axis.high > 1e5) then self:add("set format %s '1e%%L'", name) end
  if axis.log and self.text then self:add("unset m%stics", name) end
  if axis.label and not (self.text and name == "y") then self:add("set %slabel %s", name, quote(axis.label)) end
end

---@param figure dt.Figure
function writer:frame(figure)
  local title, longest = figure.title, 0
  if self.text and figure.y.label then title = (title and title .. ": " or "") .. figure.y.label end
  if title then self:add("set title %s", quote(title)) end
  self:axis("x", figure.x)
  self:axis("y", figure.y)
  for _, series in ipairs(figure.series) do longest = math.max(longest, #(series.label or "")) end
  if figure.legend == "none" or longest == 0 then
    self:add("unset key")
  else
    local place = "inside " .. figure.legend .. " opaque"
    if figure.legend == "below" then place = self.text and "below" or "below height 1" end
    self:add("set key %s Left reverse samplen %d", place, self.text and 1 or 3)
  end
  if self.text then return self:add("set tics nomirror scale 0") end
  self:add("set grid linetype 1 linecolor '#dddddd'\nset errorbars 0.6\nset pointintervalbox 0")
end

---@param series dt.Series
---@param figure dt.Figure
---@return number[][]
local function rows_of(series, figure)
  if series.vertical then return { { series.vertical, figure.y.low }, { series.vertical, figure.y.high } } end
  if series.horizontal then return { { figure.x.low, series.horizontal }, { figure.x.high, series.horizontal } } end
  local rows = {}
  for index, point in ipairs(series.points) do
    rows[index] = { point.x, point.y, series.style == "boxes" and series.width or nil }
  end
  return rows
end

---@param series dt.Series
---@param index integer
---@param figure dt.Figure
function writer:draw_as_text(series, index, figure)
  local rows, mark = rows_of(series, figure), text_marks[(index - 1) % #text_marks + 1]
  if #series.points == 0 or series.style == "boxes" then
    self:plot(rows, "using 1:2 with " .. (#series.points == 0 and "lines" or "impulses"), series.label)
  else
    if series.style ~= "points" then self:plot(rows, "using 1:2 with lines linetype 0") end
    self:plot(rows, "using 1:2 with points pointtype " .. quote(mark), series.label)
  end
  local bounds = {}
  for row, bound in ipairs(series.bounds) do bounds[row] = { bound.x, bound.y } end
  self:plot(bounds, "with points pointtype 'v'", #rows == 0 and series.label or nil)
end

---@param series dt.Series
---@param index integer
---@param figure dt.Figure
function writer:draw(series, index, figure)
  local colour = series.color or index
  if type(colour) == "number" then colour = colours[(colour - 1) % #colours + 1] end
  local pen = ("linecolor '%s' linewidth 1.6"):format(colour)
  local mark = series.style:find("points") and " pointsize 0.8 pointtype " .. marks[(index - 1) % #marks + 1] or ""
  local rows, bars, arrows = rows_of(series, figure), {}, {}
  for _, point in ipairs(series.points) do
    local low, high = math.max(point.low or point.y, figure.y.low), math.min(point.high or point.y, figure.y.high)
    if low < high then bars[#bars + 1] = { point.x, point.y, low, high } end
  end
  for row, bound in ipairs(series.bounds) do arrows[row] = { bound.x, bound.y, 0, -0.6 * bound.y } end
  self:plot(bars, "with yerrorbars pointtype -1 " .. pen)
  self:plot(rows, ("with %s %s%s"):format(styles[series.style], pen, mark), series.label)
  self:plot(arrows, "with vectors head filled size screen 0.012,20 fixed " .. pen, #rows == 0 and series.label or nil)
end

---@param figure dt.Figure
---@param text boolean whether it is for a character terminal
---@return string
return function(figure, text)
  local self = setmetatable({ lines = { "reset", "set encoding utf8" }, plots = {}, text = text }, writer)
  self:frame(figure)
  for index, series in ipairs(figure.series) do
    (text and self.draw_as_text or self.draw)(self, series, index, figure)
  end
  self:add("plot %s", #self.plots > 0 and table.concat(self.plots, ", \\\n  ") or "NaN notitle")
  return table.concat(self.lines, "\n") .. "\n"
end
