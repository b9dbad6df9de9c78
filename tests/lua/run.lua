-- Runs test files inside the real program and reports in TAP:  deadtime tests/lua/run.lua FILE [PATTERN]
local file, pattern = assert(arg[1], "usage: run.lua FILE [PATTERN]"), arg[2]
local count, failures, temporary = 0, 0, {}

package.path = (arg[0]:match("^(.*)/") or ".") .. "/?.lua;" .. package.path

local function quote(word) return "'" .. tostring(word):gsub("'", "'\\''") .. "'" end

local helpers = { quote = quote, program = require("deadtime.core").program }

function helpers.test(name, body)
  if pattern and not name:find(pattern) then return end
  count = count + 1
  local ok, problem = xpcall(body, debug.traceback)
  print(("%s %d - %s"):format(ok and "ok" or "not ok", count, name))
  if not ok then
    failures = failures + 1
    print("# " .. tostring(problem):gsub("\n", "\n# "))
  end
  io.stdout:flush()
end

local function fail(what, format, ...) error((what and what .. ": " or "") .. format:format(...), 3) end

function helpers.equal(got, want, what)
  if got ~= want then fail(what, "got %s, want %s", tostring(got), tostring(want)) end
end

function helpers.near(got, want, tolerance, what)
  local close = type(got) == "number" and math.abs(got - want) <= tolerance
  if not close then fail(what, "got %s, want %s within %s", tostring(got), want, tolerance) end
end

function helpers.contains(text, ...)
  for _, part in ipairs { ... } do
    if not tostring(text):find(part, 1, true) then fail(nil, "%q does not contain %q", tostring(text), part) end
  end
end

-- The call must fail, with a message that has every one of the parts.
function helpers.raises(body, ...)
  local ok, message = pcall(body)
  if ok then fail(nil, "no error was raised") end
  helpers.contains(message, ...)
end

function helpers.read_file(path)
  local handle <close> = assert(io.open(path, "rb"))
  return handle:read("a")
end

function helpers.write_file(path, text)
  local handle <close> = assert(io.open(path, "wb"))
  assert(handle:write(text))
end

-- A new empty folder, removed at the end of the run.
function helpers.scratch_directory()
  local pipe <close> = assert(io.popen("mktemp -d"))
  temporary[#temporary + 1] = assert(pipe:read("l"))
  return temporary[#temporary]
end

-- Runs a shell command, and returns its output, its error output and its exit status.
function helpers.shell(command)
  local errors_path = os.tmpname()
  local pipe = assert(io.popen(("(%s) 2>%s"):format(command, quote(errors_path))))
  local output = pipe:read("a")
  local _, _, status = pipe:close()
  local errors = helpers.read_file(errors_path)
  os.remove(errors_path)
  return output, errors, status
end

assert(loadfile(file, "t", setmetatable(helpers, { __index = _G })))()
for _, path in ipairs(temporary) do os.execute("rm -rf " .. quote(path)) end
print("1.." .. count)
if count == 0 or failures > 0 then os.exit(1, true) end
