-- Draws a panel in its frame.
local canvases = require "deadtime.canvas"
local panels = require "deadtime.ui.panels"
local text = require "deadtime.ui.text"

---@param canvas dt.Canvas
---@param title string
---@param subtitle? string
---@param focused? boolean
local function draw_frame(canvas, title, subtitle, focused)
  local style, rule = focused and "accent" or "dim", ("─"):rep(canvas.width - 2)
  canvas:text(1, 1, "┌" .. rule .. "┐", style)
  canvas:text(1, canvas.height, "└" .. rule .. "┘", style)
  for y = 2, canvas.height - 1 do
    canvas:text(1, y, "│", style)
    canvas:text(canvas.width, y, "│", style)
  end
  if canvas.width < 8 then return end
  local x = canvas:text(3, 1, " " .. text.cut(title, canvas.width - 6) .. " ", focused and "key" or "heading")
  if type(subtitle) == "string" and canvas.width - x > 8 then
    canvas:text(x + 1, 1, " " .. text.cut(subtitle, canvas.width - x - 4) .. " ")
  end
end

---If the panel fails to draw, it shows why.
---@param name string
---@param width integer
---@param height integer
---@param focused? boolean
---@return dt.Canvas
return function(name, width, height, focused)
  local panel, framed = panels.find(name), canvases.new(width, height)
  local inside = canvases.new(math.max(width - 2, 0), math.max(height - 2, 0))
  local ok, subtitle = pcall(panel.draw, inside)
  if not ok then
    inside = canvases.new(inside.width, inside.height)
    text.centre(inside, "This panel failed: " .. tostring(subtitle), "error")
  end
  draw_frame(framed, panel.title, ok and subtitle or nil, focused)
  framed:paste(2, 2, inside)
  return framed
end
