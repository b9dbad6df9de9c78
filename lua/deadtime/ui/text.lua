-- Fits text into columns of the screen.
local canvases = require "deadtime.canvas"

local text = {}

---@param value string
---@return integer columns
function text.width(value)
  return (select(2, canvases.fit(value)))
end

---@param value string
---@param columns integer
---@return string
function text.cut(value, columns)
  if text.width(value) <= columns then return value end
  return columns > 0 and value:sub(1, (canvases.fit(value, columns - 1))) .. "…" or ""
end

---The first of several wordings that fits, or else the last one cut short.
---@param columns integer
---@param ... string
---@return string
function text.choose(columns, ...)
  for _, wording in ipairs { ... } do
    if text.width(wording) <= columns then return wording end
  end
  return text.cut(select(-1, ...), columns)
end

---Where one line breaks into rows.
---@param line string
---@param columns integer
---@param between_words? boolean
---@return integer[] starts the first byte of each row, then the one after the line
function text.breaks(line, columns, between_words)
  local starts, first = { 1 }, 1
  repeat
    local bytes = canvases.fit(line, math.max(columns, 2), first)
    local after = first + bytes
    if between_words and after <= #line then
      local words = line:sub(first, after):match("^.*%S +")
      after = words and first + #words or after
    end
    starts[#starts + 1], first = after, after
  until first > #line
  return starts
end

---@param paragraphs string
---@param columns integer
---@return string[]
function text.wrap(paragraphs, columns)
  local rows = {}
  for line in (paragraphs .. "\n"):gmatch("(.-)\n") do
    local starts = text.breaks(line, columns, true)
    for row = 1, #starts - 1 do rows[#rows + 1] = line:sub(starts[row], starts[row + 1] - 1) end
  end
  return rows
end

---Writes a message in the middle of an empty panel.
---@param canvas dt.Canvas
---@param message string
---@param style? string
function text.centre(canvas, message, style)
  local rows = text.wrap(message, canvas.width - 2)
  local top = math.max((canvas.height - #rows) // 2, 0)
  for index, row in ipairs(rows) do
    canvas:text((canvas.width - text.width(row)) // 2 + 1, top + index, row, style or "dim")
  end
end

---Writes {symbol, style, meaning} items along a row, as many as fit.
---@param canvas dt.Canvas
---@param y integer
---@param items [string, string, string][]
function text.legend(canvas, y, items)
  local x = 2
  for _, item in ipairs(items) do
    if x + text.width(item[1] .. item[3]) > canvas.width then return end
    x = canvas:text(canvas:text(x, y, item[1], item[2]) + 1, y, item[3], "dim") + 2
  end
end

---@param count integer
---@param noun string
---@return string
function text.count(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

return text
