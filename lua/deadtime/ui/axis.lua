-- Round numbers along an axis.
local axis = {}

---The smallest of 1, 2, 5, 10, 20... times a power of ten that is at least `least`.
---@param least number
---@return number
function axis.round_step(least)
  local decade = 10 ^ math.floor(math.log(least, 10))
  for _, factor in ipairs { 1, 2, 5 } do
    if factor * decade >= least * (1 - 1e-9) then return factor * decade end
  end
  return 10 * decade
end

---@param value number
---@return string
function axis.label(value)
  return ("%.10g"):format(value + 0.0)
end

---@param exponent number a whole one
---@return string
function axis.decade_label(exponent)
  return exponent == 0 and "1" or "1e" .. axis.label(exponent)
end

---Labels a row with round values from `low` to `high`, as many as have room.
---@param canvas dt.Canvas
---@param y integer
---@param low number
---@param high number
---@param column_of fun(value: number): number
---@param least_step? number
---@param spell? fun(value: number): string
---@return integer[] columns of the labels' values
function axis.draw_labels(canvas, y, low, high, column_of, least_step, spell)
  local room = math.max(column_of(high) - column_of(low), 1)
  local digits = #("%.0f"):format(math.max(math.abs(low), math.abs(high)))
  local step = axis.round_step(math.max((high - low) * (digits + 5) / room, least_step or 0))
  local columns, free, first = {}, 1, math.ceil(low / step - 1e-9)
  for index = 0, math.min(high / step + 1e-9 - first, canvas.width) // 1 do
    local value = (first + index) * step
    local label, column = (spell or axis.label)(value), math.floor(column_of(value) + 0.5)
    local x = math.max(math.min(column - (#label - 1) // 2, canvas.width - #label + 1), 1)
    if x >= free then free, columns[#columns + 1] = canvas:text(x, y, label, "dim") + 1, column end
  end
  return columns
end

---A place on a line through (low, first) and (high, last).
---@param low number
---@param high number
---@param first number
---@param last number
---@return fun(value: number): number
function axis.scale(low, high, first, last)
  return function(value) return first + (value - low) / (high - low) * (last - first) end
end

return axis
