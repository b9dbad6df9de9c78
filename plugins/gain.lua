-- The coding gain of saved curves over a first one. A template for a command in Lua.
local command = require "deadtime.command"

local params = {
  { name = "at", type = "number", default = 1e-5, min = 1e-300, max = 1, help = "the error rate to compare at" },
  { name = "measure", type = "string", default = "ber", choices = { "ber", "fer" }, help = "which error rate" },
}

---Eb/N0 and Es/N0 are in decibels already; photons are not.
---@param axis string
---@param reference number
---@param value number
---@return number
local function decibels(axis, reference, value)
  return axis:find("n0$") and reference - value or 10 * math.log(reference / value, 10)
end

---@param words string[]
---@return integer status
local function run(words)
  local options, paths = command.options(words, params)
  if #paths < 2 then command.usage_error("it needs two result files or more") end
  local rows, status, axis, reference = {}, 0, nil, nil
  for index, path in ipairs(paths) do
    local curve = dt.load(path)
    local crossing, why = curve:crossing(options.at, options.measure)
    if index == 1 then axis, reference = curve.axis, crossing end
    if curve.axis ~= axis then
      error(("%s is against %s, but %s against %s"):format(path, curve.axis, paths[1], axis), 0)
    end
    local gain = crossing and reference and ("%.2f"):format(decibels(axis, reference, crossing))
    rows[index] = { path, crossing and ("%.3f"):format(crossing) or "-", gain or "-", why }
    if not crossing then status = 1 end
  end
  print(require "deadtime.tabulate"(rows, { "file", axis, "gain (dB)" }))
  return status
end

dt.command {
  name = "gain",
  summary = "Compares saved curves at one error rate",
  usage = "REFERENCE FILE... [--at 1e-5] [--measure ber]",
  params = params,
  run = run,
}
