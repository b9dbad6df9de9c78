-- :plot live, which sends the BER panel's curves to gnuplot as they grow.
local background = require "deadtime.shell.background"
local command = require "deadtime.command"
local core = require "deadtime.core"
local curves = require "deadtime.curve"
local events = require "deadtime.events"
local scene = require "deadtime.ui.scene"

local UPDATE_SECONDS = 1

---@type dt.LivePlot?
local plot
local outdated, due = false, 0

---@param series dt.Series
---@return table? item for dt.plot; nil while it has no points
local function item_of(series)
  local source = series.source
  if not curves.is_curve(source) then return { x = source.x, y = source.y, label = source.label } end
  local copy = curves.new {}
  for key, value in pairs(source) do copy[key] = value end
  copy[#copy + 1] = series.job and series.job.running and series.job:progress().current or nil
  return copy[1] and copy
end

---@return table
local function current_spec()
  local spec, newest_axis = { logy = true }, nil
  for _, series in ipairs(scene.series) do newest_axis = series.source.axis or newest_axis end
  for _, series in ipairs(scene.series) do
    if (series.source.axis or newest_axis) == newest_axis then spec[#spec + 1] = item_of(series) end
  end
  return spec
end

local function close()
  if plot then plot:close() end
  plot = nil
end

---@return boolean? busy
local function advance()
  if not plot then return false end
  local busy, problem = plot:poll()
  local spec = not problem and outdated and core.now() >= due and current_spec()
  if spec then outdated = false end
  if spec and spec[1] then
    due = core.now() + UPDATE_SECONDS
    busy, problem = plot:update(spec)
  end
  if not problem then return busy or outdated end
  close()
  dt.ui.say("The live plot has ended: " .. problem, "error")
end

---The picture on disk is complete by the time a sweep returns.
local function finish()
  outdated, due = true, 0
  if plot and advance() and not background.polling and not core.interrupted() then plot:flush() end
end

table.insert(background.chores, advance)
events.on("progress", function() outdated = true end)
events.on("finish", finish)

---@param words string[] after "live": a file, "off", or nothing for a window
---@return integer status
return function(words)
  if #words > 1 then command.usage_error("'live' takes one file, or 'off', got %d words", #words) end
  if not dt.ui.mode() then command.usage_error("'live' follows the sweeps of a prompt; use it there, as :plot live") end
  close()
  if words[1] == "off" then return 0 end
  local reason
  plot, reason = require("deadtime.plot.live").open(words[1])
  if not plot then error("plot live: " .. reason, 0) end
  print(("Curves now go to %s as they grow, until :plot live off."):format(words[1] or "a window"))
  finish()
  return 0
end
