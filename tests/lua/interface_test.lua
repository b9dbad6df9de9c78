-- The names that programs are written against. Add to this file, but change nothing in it.
local function has_numbers(value, names)
  for name in names:gmatch("%S+") do assert(type(value[name]) == "number", name) end
end

local function carries_data(link, point)
  local data = dt.bits.random(link:info().info_bits, 1)
  local decoded, report = link:decode(link:transmit(link:encode(data), point), point)
  assert(decoded == data and report.ok and report.iterations >= 1, tostring(link))
end

test("modulations", function()
  for _, stage in ipairs {
    dt.ppm { M = 4, d = 2, accumulate = true }, dt.stppm { d = 16, q = 7, p = 1 }, dt.tppm { M = 4, d = 2 },
    dt.npm { d = 8 }, dt.permutation { d = 4, phrases = 9 }, dt.enumerative { d = 2, k = 7, length = 40 }, dt.bpsk(),
    dt.codebook { words = { ["0"] = "010", ["1"] = "001" }, d = 1 }, dt.scppm { M = 4, rate = "2/3", d = 3 },
    dt.multilevel { gens = { { 1, 1, 1 }, { 5, 7, 0 } }, lambda = 5,
      words = { "100010", "010100", "001010", "100100", "001000", "010000", "000100", "101010" } },
  } do
    carries_data(dt.link { stage, dt.awgn() }, { esn0 = 25 })
    has_numbers(stage:info(), "nominal_rate")
  end
end)

test("codes", function()
  for _, stage in ipairs {
    dt.conv { gens = { "7", "5" }, K = 3, feedback = 7, tail = true, decoder = "map" },
    dt.conv { gens = { 171, 133 }, puncture = { "101", "110" }, invert = { false, true }, decoder = "viterbi" },
    dt.conv { gens = { { 3, 1, 3 }, { 1, 2, 2 } } },
    dt.rs { n = 15, k = 9, depth = 2, poly = 0x13, first_root = 1, step = 1 }, dt.rs { n = 15, k = { 7, 11 } },
    dt.rs { ccsds = true, k = 223, dual = true },
    dt.turbo { gens = { 7, 5 }, feedback = 7, size = 64, rate = "1/2", iterations = 2, spread = 3, seed = 2 },
    dt.linear { H = { "110", "011" }, depth = 2 }, dt.linear { n = 20, k = 10, seed = 2, depth = 1 }, dt.golay(),
    dt.interleaver { size = 64, spread = 3, seed = 2 }, dt.interleaver { permutation = { 2, 3, 1 } },
    dt.known { every = 4, size = 2 }, dt.partial { dt.golay(), every = 8 },
    dt.crc { width = 8, poly = 7, init = 0 }, dt.crc {}, dt.randomizer {},
    dt.loop { dt.conv { gens = { 7, 5 } }, dt.randomizer {}, iterations = 2 },
  } do
    carries_data(dt.link { stage, dt.bpsk(), dt.awgn() }, { esn0 = 25 })
  end
end)

test("channels", function()
  for _, channel in ipairs {
    dt.awgn { ebn0 = 25, quantize = 8 }, dt.awgn { esn0 = 25 }, dt.poisson { ns = 50, nb = 0.1 },
    dt.apd { ns = 500, nb = 10, gain = 100 }, dt.bsc { p = 0 }, dt.bec { p = 0 },
  } do
    carries_data(dt.link { dt.ppm { M = 4 }, channel, info_bits = 20 }, {})
  end
end)

test("bits and run lengths", function()
  local b = dt.bits("01001000")
  assert(#b == 8 and b[2] == 1 and b == dt.bits.from_bytes("H") and b:bytes() == "H")
  equal(tostring(b:sub(2, 5) .. b:flip(1):sub(1, 2)), "100111")
  equal(table.concat(b:pulses(), " "), "1 4")
  equal(dt.bits.random(50, 2), dt.bits.random(50, 2))
  local runs = dt.runlengths(dt.bits("100100001"))
  assert(runs.min == 2 and runs.max == 4 and runs.mean == 3 and runs.counts[4] == 1)
  near(dt.capacity { d = 1, k = 3 }, 0.5515, 1e-4)
  equal(require "deadtime", dt)
end)

test("lone stages", function()
  equal(#dt.ppm { M = 8 }:decode(dt.ppm { M = 8 }:encode(dt.bits("1011"))), 6)
  equal(dt.ppm { M = 8 }:decode(dt.ppm { M = 8 }:encode(dt.bits("1011")), { bits = 4 }), dt.bits("1011"))
  local rs, data = dt.rs { n = 7, k = 5 }, dt.bits.random(15, 1)
  equal(rs:decode(rs:encode(data):flip(1):flip(4), { erasures = { 1, 2 } }), data)
  has_numbers(dt.stppm { d = 16 }:info(), "nominal_rate efficiency min_run max_run bits_per_pulse states edges")
  equal(dt.conv { gens = { 7, 5 } }:info().free_distance, 5)
end)

local link = dt.link { dt.conv { gens = { 7, 5 }, feedback = 7 }, dt.interleaver { size = 512, spread = 12 },
  dt.stppm { d = 16 }, dt.awgn(), iterations = 8, stop = "auto", slot_time = 1e-9, label = "mine" }

test("sweeps, curves, replays and plots", function()
  local folder, seen = scratch_directory(), 0
  has_numbers(link:info(), "rate slots")
  equal(link:info().info_bits, 254)
  local curve = dt.sweep(link, { ebn0 = dt.range(0, 1, 0.5), frame_errors = 10, max_frames = 200, max_seconds = 600,
    seed = 1, threads = 1, file = folder .. "/a.csv", symbol_bits = 2, on_point = function() seen = seen + 1 end })
  assert(#curve == 3 and seen == 3)
  for _, point in ipairs(curve) do
    has_numbers(point, "ebn0 frames bits bit_errors frame_errors ber fer ber_low ber_high fer_low fer_high seconds")
    equal(point.stopped, "frame_errors")
  end
  near(curve:crossing(math.sqrt(curve[2].ber * curve[3].ber)), 0.75, 1e-9)
  assert(select(2, curve:crossing(1e-12)))
  curve:save(folder .. "/b.csv")
  equal(dt.load(folder .. "/b.csv")[2].bit_errors, curve[2].bit_errors)
  local one = dt.sweep(link, { ebn0 = 0, frames = 1 })[1]
  equal(link:replay(one, 1).bit_errors, one.bit_errors)
  dt.plot { curve, { x = { 0, 1 }, y = { 0.1, 0.01 }, label = "guess" }, title = "Title", output = folder .. "/a.svg" }
  contains(read_file(folder .. "/a.svg"), "mine", "guess", "Title")
end)

test("thresholds, limits and EXIT curves", function()
  local photons = dt.link { dt.ppm { M = 4 }, dt.poisson { nb = 0 }, info_bits = 2 }
  near(dt.threshold(photons, { fer = 1e-2, ns = { 1, 10 } }), math.log(75), 0.5)
  near(dt.limit(dt.link { dt.scppm { M = 64, rate = "1/2" }, dt.poisson { nb = 0.2 } }), 1.80, 0.01)
  local chart = dt.exit(dt.conv { gens = { 7, 5 } }, { bits = 500 })
  assert(#chart.x == #chart.y and #chart.x > 2)
end)

test("new stages and commands", function()
  dt.stage { name = "negate", kind = "code", params = {}, setup = function() end,
    encode = function(_, bits) return (tostring(bits):gsub(".", { ["0"] = "1", ["1"] = "0" })) end,
    decode = function(_, observed, prior)
      local up, down = {}, {}
      for i = 1, #observed do up[i], down[i] = -observed[i], -prior[i] end
      return up, down
    end }
  carries_data(dt.link { dt.negate {}, dt.bpsk(), dt.awgn(), info_bits = 9 }, { esn0 = 25 })
  local define = "dt.command{name = 'twice', summary = 'Doubles', run = function(w) print(2 * w[1]) end}"
  equal(shell(("%s -e %s twice 21"):format(quote(program), quote(define))), "42\n")
  equal(shell(("DEADTIME_CPU=scalar %s -e 'print(dt.cpu())'"):format(quote(program))), "scalar\n")
end)
