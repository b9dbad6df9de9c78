-- Loading plugins, and the interfaces that they are written against.
local core = require "deadtime.core"

local function folder_with(files)
  local folder = scratch_directory()
  for name, text in pairs(files) do write_file(folder .. "/" .. name, text) end
  return folder
end

local function run(folder, arguments)
  return shell(("DEADTIME_PATH=%s %s %s"):format(quote(folder), quote(program), arguments))
end

local function evaluate(folder, code)
  local output, errors, status = run(folder, "-e " .. quote(code))
  equal(status, 0, errors)
  return output, errors
end

-- The compiler sees a copy of the one public header, and nothing else of the tree.
local include = scratch_directory()
os.execute(("cp -R %s/include/deadtime %s"):format(quote(core.data_directory), quote(include)))
os.execute("chmod -R u+w " .. quote(include))

local function compile(folder, name, source)
  write_file(include .. "/source.c", "#include <deadtime/plugin.h>\n#include <stdio.h>\n" .. source)
  local _, errors, status = shell(("${CC:-cc} -std=c99 -shared -fPIC -I %s %s/source.c -o %s"):format(
    quote(include), quote(include), quote(folder .. "/" .. name)))
  equal(status, 0, errors)
end

local twice = "dt.command{name = 'twice', summary = 'Doubles', run = function(words) print(2 * words[1]) end}"

local xor_in_c = [[
static bool setup(dt_plugin_call *call, dt_plugin_traits *traits) {
    double *key = call->state;
    traits->block = traits->output = call->host->list(call, "key", key, 8);
    return traits->block <= 8 || call->host->fail(call, "key is %d too long", (int)traits->block - 8);
}
static int key_bit(dt_plugin_call *call, size_t i) {
    return (int)((double *)call->state)[i % call->host->list(call, "key", NULL, 0)];
}
static void encode(dt_plugin_call *call, const uint8_t *in, size_t n, uint8_t *out) {
    if (call->host->number(call, "jam")) call->host->fail(call, "jammed");
    for (size_t i = 0; i < n; i++) out[i] = in[i] ^ key_bit(call, i);
}
static void decode(dt_plugin_call *call, dt_plugin_frame *frame) {
    for (size_t i = 0; i < frame->n_in; i++) frame->up[i] = frame->observed[i] * (1 - 2 * key_bit(call, i));
}
static int greet(int count, const char *const *words) { printf("hello %s\n", words[count - 1]); return 3; }
static const dt_plugin_param params[] = {
    {"key", DT_PLUGIN_LIST, true}, {"jam", DT_PLUGIN_BOOLEAN, false, "false"}, {0}};
static const dt_plugin_stage stage = {sizeof stage, NAME, DT_PLUGIN_CODE, "Adds a key", .params = params,
    .state_size = 8 * sizeof(double), .setup = setup, .encode = encode, .decode = decode};
static const dt_plugin_command command = {sizeof command, "greet", "Greets", "WHO", greet};
const dt_plugin deadtime_plugin = {DT_PLUGIN_ABI, sizeof(dt_plugin), (const dt_plugin_stage *[]){&stage, NULL},
    (const dt_plugin_command *[]){&command, NULL}};
]]

test("a command from DEADTIME_PATH runs, and is listed", function()
  local folder = folder_with { ["twice.lua"] = twice }
  equal(run(folder, "twice 21"), "42\n")
  contains(run(folder, "plugins"), folder, "twice.lua", ":twice", "dt.bch")
end)

test("a C plugin builds against the header alone, and is treated as a built-in stage is", function()
  local folder = scratch_directory()
  compile(folder, "xor.so", '#define NAME "xor"\n' .. xor_in_c)
  local output, _, status = run(folder, "greet the world")
  equal(output, "hello world\n")
  equal(status, 3)
  contains(evaluate(folder, [[
    local xor = dt.xor{key = {1, 0, 1}}
    print(xor:encode("000111"), (xor:decode("101010")))
    dt.help("xor")
    for _, args in ipairs{{}, {kye = {}}, {key = {"a"}}, {key = {1, 1, 1, 1, 1, 1, 1, 1, 1}}, {key = {}}} do
      print(pcall(dt.xor, args))
    end
    print(pcall(xor.encode, dt.xor{key = {1}, jam = true}, "0"))
    local link = dt.link{xor, dt.bpsk(), dt.awgn(), info_bits = 30}
    local function errors(threads) return dt.sweep(link, {ebn0 = 0, frames = 200, threads = threads})[1].bit_errors end
    print(errors(1) > 0, errors(1) == errors(3))]]),
    "101010\t000111", "Adds a key", "key is required", "did you mean 'key'", "key must be a list of numbers",
    "dt.xor: key is 1 too long", "block must be from 1", "dt.xor: jammed", "true\ttrue")
end)

test("a broken plugin is named with its fault, and the rest still loads", function()
  local folder = folder_with {
    ["a.lua"] = "this is not Lua", ["b.lua"] = "\nerror('gave up')", ["f.so"] = "not a library", ["z.lua"] = twice,
    ["c.lua"] = "dt.command{name = 'reproduce', run = print}", ["notes.txt"] = "ignored",
    ["d.lua"] = "dt.stage{name = 'sweep', encode = print, decode = print}",
  }
  compile(folder, "g.so", "const dt_plugin deadtime_plugin = {99};")
  compile(folder, "h.so", "int something_else;")
  compile(folder, "i.so", "void absent(void); void f(void) { absent(); } const dt_plugin deadtime_plugin = {1};")
  compile(folder, "j.so", '#define NAME "ppm"\n' .. xor_in_c)
  local output, errors, status = run(folder, "twice 4")
  equal(output, "8\n")
  equal(status, 0)
  for file, fault in pairs {
    ["a.lua"] = "line 1: syntax error", ["b.lua"] = "line 2: gave up", ["c.lua"] = "'reproduce' is already taken",
    ["d.lua"] = "dt.sweep is already taken", ["f.so"] = "", ["g.so"] = "ABI 99", ["h.so"] = "deadtime_plugin",
    ["i.so"] = "absent", ["j.so"] = "dt.ppm is already taken",
  } do
    contains(errors:match("/" .. file .. " failed to load: [^\n]+"), file, fault)
  end
  equal(select(2, errors:gsub("\n", "")), 9)
  equal(select(3, run(folder, "greet you")), 2, "a refused plugin's command")
end)

test("plugins come from the user's folder and never from the current one; init.lua is only for a prompt", function()
  local home = scratch_directory()
  os.execute(("cd %s && mkdir -p .local/share/deadtime/plugins .config/deadtime plugins"):format(quote(home)))
  write_file(home .. "/.local/share/deadtime/plugins/twice.lua", twice)
  write_file(home .. "/.config/deadtime/init.lua", "print('from init')")
  for _, path in ipairs { "/here.lua", "/plugins/here.lua" } do write_file(home .. path, "print('from here')") end
  local start = ("cd %s && HOME=$PWD XDG_DATA_HOME=. XDG_CONFIG_HOME= XDG_STATE_HOME= DEADTIME_PATH=:: %s "):format(
    quote(home), quote(program))
  equal(shell(start .. "twice 1"), "2\n")
  equal(shell(start .. "-e 'print(1)'"), "1\n")
  contains(shell(start .. "--plain </dev/null"), "from init")
end)

local lua_stages = [[
dt.stage{name = "again", params = {times = 3},
  setup = function(self) self.flip = math.random(0, 1) end,
  encode = function(self, bits)
    local out = {}
    for i = 0, #bits * self.times - 1 do out[i + 1] = bits[i // self.times + 1] ~ self.flip end
    return out
  end,
  decode = function(self, observed, prior)
    local up = {}
    for i = 1, #prior do
      up[i] = 0
      for j = 1, self.times do up[i] = up[i] + (1 - 2 * self.flip) * observed[(i - 1) * self.times + j] end
    end
    return up
  end}
dt.stage{name = "hiss", kind = "channel", params = {{name = "sigma", type = "number", required = true}},
  encode = function(self, slots)
    local samples = {}
    for i = 1, #slots do samples[i] = 1 - 2 * slots[i] + self.sigma * self:normal() end
    return samples
  end,
  decode = function(self, samples)
    for i, y in ipairs(samples) do samples[i] = 2 * y / self.sigma ^ 2 end
    return samples
  end}
]]

local count_errors = [[
  local link = dt.link{dt.again{times = 4}, dt.bpsk(), dt.hiss(), info_bits = 50}
  for _, threads in ipairs{1, 3} do
    print(dt.sweep(link, {sigma = 2, frames = 400, threads = threads})[1].bit_errors)
  end
]]

test("Lua stages give the same counts on any number of threads, from a plugin or from a script", function()
  local from_plugin, errors = evaluate(folder_with { ["mine.lua"] = lua_stages }, count_errors)
  equal(errors, "")
  local one, three = from_plugin:match("(%d+)\n(%d+)")
  equal(one, three)
  near(one / 20000, 0.158655, 4 * math.sqrt(0.1587 * 0.8413 / 20000), "Q(1)")
  local from_script, notice = evaluate("", lua_stages .. count_errors)
  equal(from_script, from_plugin)
  contains(notice, "dt.again runs on one thread")
end)

test("each worker has a Lua state of its own", function()
  local folder = folder_with { ["who.lua"] = [[
    dt.stage{name = "who", encode = function(_, bits) return bits end, decode = function(_, observed)
      if not told then io.write(tostring(_G) .. "\n") io.flush() end
      told = true
      return observed
    end}
    dt.who()]] }
  local output = evaluate(folder, [[
    local link = dt.link{dt.who(), dt.bpsk(), dt.awgn(), info_bits = 500}
    dt.sweep(link, {ebn0 = 0, frames = 1500, threads = 2})
    assert(not told)]])
  assert(select(2, output:gsub("table", "")) >= 2, output)
end)

local function define(name, fields)
  fields.name = name
  fields.encode = fields.encode or function(_, bits) return bits end
  fields.decode = fields.decode or function(_, observed) return observed end
  return dt.stage(fields)
end

test("a Lua modulation's block, rate and pulses are found from its encoder", function()
  local info = define("pairs", { kind = "modulation", params = { d = 1 }, encode = function(_, bits)
    local words = { ["00"] = "0000", ["01"] = "1000", ["10"] = "0010", ["11"] = "1010" }
    return (tostring(bits):sub(1, #bits // 2 * 2):gsub("..", words))
  end })():info()
  equal(info.nominal_rate, 0.5)
  equal(info.bits_per_pulse, 2)
  near(info.efficiency, 0.5 / math.log((1 + math.sqrt(5)) / 2, 2), 1e-9)
end)

test("a Lua stage takes part in iterations as a built-in one does", function()
  local order = { 3, 1, 4, 8, 5, 2, 7, 6, 12, 9, 11, 10 }
  local seen = 0
  define("shuffle", {
    setup = function(self) self.block = #order end,
    encode = function(_, bits)
      local out = {}
      for j = 1, #bits do out[j] = bits[(j - 1) // 12 * 12 + order[(j - 1) % 12 + 1]] end
      return out
    end,
    decode = function(_, observed, prior, frame)
      local up, down = {}, {}
      for j, i in ipairs(order) do up[i], down[j] = observed[j], prior[i] end
      frame.calls = (frame.calls or 0) + 1
      seen = math.max(seen, frame.calls)
      assert(frame.calls < 2 * frame.iteration)
      return up, down
    end,
  })
  local function errors(iterations)
    local link = dt.link { dt.conv { gens = { 7, 5 } }, dt.shuffle(), dt.ppm { M = 16 }, dt.awgn(), info_bits = 4,
      iterations = iterations }
    return dt.sweep(link, { ebn0 = 5, frames = 2000 })[1].bit_errors
  end
  assert(errors(4) < 0.9 * errors(1))
  equal(seen, 7, "once going up, and after the first iteration also going down")
end)

test("a faulty Lua stage gets an error that names it, and may be defined again", function()
  for fields, message in pairs {
    [{ encode = function() error("in encode") end }] = "in encode",
    [{ encode = function() return { 2 } end }] = "2, not a bit",
    [{ encode = function() end }] = "encode must return bits",
    [{ encode = function(_, bits) return tostring(bits):gsub("1", "11") end }] = "self.output",
    [{ setup = function(self) self.block = 0 end }] = "block must be an integer from 1",
    [{ decode = function() return { 1 } end }] = "must have 4 values, got 1",
    [{ decode = function() return { 1, 2, 3, "x" } end }] = "not a number, at 4",
    [{ decode = function() error({}) end }] = "failed",
  } do
    raises(function() define("faulty", fields)():decode("0110") end, "dt.faulty", message)
  end
  equal(tostring(define("faulty", {})():decode("0110")), "0110")
  raises(function() define("two words", {}) end, "letters, digits")
  raises(function() define("odd", { params = { n = { default = 9, max = 3 } } }) end, "a default", "n must be")
end)
