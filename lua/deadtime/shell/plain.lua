-- The plain prompt: Readline draws on the terminal itself.
local background = require "deadtime.shell.background"
local console = require "deadtime.shell.console"
local editor = require "deadtime.editor"
local line = require "deadtime.shell.line"
local signals = require "deadtime.signals"

---@type dt.Frontend
local plain = { mode = "plain", say = console.say, size = console.size }

---Whatever the sweeps print goes above the line being typed.
---@return number? seconds
local function poll_jobs()
  local hidden = false
  for _, job in ipairs(dt.jobs()) do hidden = hidden or job.options.on_point ~= nil end
  if hidden then editor.hide() end
  local seconds = background.poll(function(text, style)
    editor.hide()
    hidden = true
    plain.say(text, style)
  end)
  if hidden then
    io.stdout:flush()
    editor.redraw()
  end
  return seconds
end

---@param prompt string
---@param context? string
---@return string? text
---@return string? dropped what Ctrl-C threw away
function plain.read(prompt, context)
  line.context = context
  io.stdout:flush()
  editor.prompt(prompt)
  while not signals.interrupted() do
    local ready = signals.wait(0) or signals.wait(poll_jobs())
    editor.follow_terminal()
    if ready and not signals.interrupted() then
      local event, text = editor.feed()
      if event == "end" then io.stderr:write("\n") end
      if event == "line" or event == "end" then return text end
    end
  end
  local _, dropped = editor.state()
  editor.cancel()
  io.stderr:write("\n")
  return nil, dropped
end

return plain
