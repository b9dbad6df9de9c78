-- Loads a target, writes its seeds into ./corpus, and returns the function that libFuzzer calls with each input.
--
-- A target is {seeds = {...}, run = function(input, attempt) ... end}. `attempt(f, ...)` is like pcall, but only a
-- deliberate refusal gives nil: any other error is a finding, as is an error in `run` itself.
local root = require("deadtime.core").data_directory
package.path = ("%s/tests/lua/?.lua;%s/tests/fuzz/?.lua;%s"):format(root, root, package.path)
local is_slip = require "slips"

local name = assert(os.getenv("DEADTIME_FUZZ_TARGET"), "set DEADTIME_FUZZ_TARGET")
local target = dofile(("%s/tests/fuzz/targets/%s.lua"):format(root, name))

for index, seed in ipairs(target.seeds) do
  local file <close> = io.open(("corpus/seed-%d"):format(index), "wb")
  if file then file:write(seed) end
end

local quotes_a_slip = false -- a refusal may repeat its input

local function judge(done, ...)
  if done then return ... end
  if is_slip(...) and not quotes_a_slip then error((...), 0) end
end

local function attempt(action, ...) return judge(pcall(action, ...)) end

local inputs = 0
return function(input)
  quotes_a_slip = is_slip(input)
  target.run(input, attempt)
  inputs = inputs + 1
  if inputs % 16 == 0 then collectgarbage() end -- Lua cannot see how large the objects behind its handles are
end
