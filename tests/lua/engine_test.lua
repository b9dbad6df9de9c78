-- Iterative decoding as a whole: error rates, stopping, and the same counts however the work is done.
local STAGES = [[
  local function cc() return dt.conv { gens = { 7, 5 }, feedback = 7 } end
  local function mixer() return dt.interleaver { size = 512, spread = 12 } end
  local ppm, stppm = dt.ppm { M = 16, d = 16 }, dt.stppm { d = 16 }
]]

local function link_of(source) return assert(load(STAGES .. "return dt.link{" .. source .. "}"))() end

local LINKS = {
  "cc(), mixer(), ppm, dt.awgn(), iterations = 8",
  "cc(), mixer(), stppm, dt.awgn(), iterations = 8, stop = 'stable'",
  "cc(), mixer(), dt.ppm{M = 32, accumulate = true, keep = 4}, dt.awgn{quantize = 4}, iterations = 8, stop = 'stable'",
  "stppm, dt.awgn(), info_bits = 100",
  "ppm, dt.awgn{quantize = 2}, info_bits = 100",
  "dt.rs{n = 15, k = 9}, ppm, dt.awgn(), info_bits = 72",
  "dt.rs{n = 31, k = 25}, dt.loop{cc(), dt.interleaver{size = 314}, ppm, iterations = 6}, dt.awgn(), stop = 'stable'",
  "dt.rs{n = 31, k = 25}, dt.loop{dt.crc{}, cc(), dt.interleaver{size = 378}, ppm, iterations = 4}, dt.awgn(), "
    .. "iterations = 3",
}

test("one seed gives the same counts on any threads and any instruction set", function()
  local script = scratch_directory() .. "/counts.lua"
  write_file(script, STAGES .. "for _, link in ipairs{dt.link{" .. table.concat(LINKS, "}, dt.link{") .. [[}} do
    local point = dt.sweep(link, {ebn0 = 1.2, frame_errors = 30, seed = 42, threads = tonumber(arg[1])})[1]
    print(point.frames, point.bit_errors, point.frame_errors, point.iterations, point.undetected)
  end]])
  local first
  for _, run in ipairs { { "avx512", 1 }, { "avx512", 2 }, { "avx512", 5 }, { "avx2", 2 }, { "scalar", 2 } } do
    local counts, errors = shell(("DEADTIME_CPU=%s %s %s %d"):format(run[1], quote(program), script, run[2]))
    equal(errors, "")
    first = first or counts
    equal(counts, first, run[1] .. " on " .. run[2])
  end
  equal(select(2, first:gsub("\t30\t", "")) >= #LINKS, true)
end)

test("a replayed frame has exactly the errors that the sweep counted", function()
  for _, source in ipairs(LINKS) do
    local link = link_of(source)
    local point, errors, iterations = dt.sweep(link, { ebn0 = 0.8, frames = 24, seed = 3 })[1], 0, 0
    for frame = 1, point.frames do
      local replay = link:replay(point, frame)
      errors, iterations = errors + replay.bit_errors, iterations + replay.iterations
      equal(replay.slots, link:encode(replay.sent))
    end
    assert(errors > 0, source)
    equal(errors, point.bit_errors, source)
    near(iterations / point.frames, point.iterations, 1e-9, source)
  end
end)

test("a replay's trellis holds probabilities, and a path that follows its branches", function()
  local replay = link_of(LINKS[2]):replay({ ebn0 = 5 }, 1)
  equal(#replay.trellises, 2 * replay.iterations)
  for _, trellis in ipairs { table.unpack(replay.trellises, #replay.trellises - 1) } do
    for t = 0, trellis.steps - 1 do
      local now, total = trellis:at(t), 0
      for _, node in ipairs(now) do total = total + node.probability end
      near(total, 1, 1e-5)
      equal(now.decoded, now.sent)
      assert(now[now.sent + 1].probability > 0.5)
      local following = trellis:at(t + 1).sent
      assert(following == trellis:next(now.sent, 0) or following == trellis:next(now.sent, 1))
    end
  end
end)

test("frame error rates are those of an independent simulation", function()
  -- Exact MAP in double precision gives 0.12 and 0.15 at 1 dB, to two digits, on another interleaver of this kind.
  for modulation, fer in pairs { ppm = 0.12, stppm = 0.15 } do
    local link = link_of(("cc(), mixer(), %s, dt.awgn(), iterations = 8"):format(modulation))
    near(dt.sweep(link, { ebn0 = 1, frames = 2000 })[1].fer, fer, 0.025, modulation)
  end
end)

test("clamped ratios leave no errors from 10 dB up", function()
  local links = {
    LINKS[1], LINKS[2], LINKS[3], LINKS[7],
    "cc(), mixer(), dt.ppm{M = 256}, dt.awgn(), iterations = 4",
    "dt.conv{gens = {5, 7, 7, 7, 5, 5}}, mixer(), dt.stppm{d = 40, accumulate = true}, dt.awgn(), iterations = 3",
  }
  for _, source in ipairs(links) do
    for _, point in ipairs(dt.sweep(link_of(source), { ebn0 = { 10, 14, 20, 40, 100 }, frames = 64 })) do
      equal(point.bit_errors, 0, source .. " at " .. point.ebn0)
    end
  end
end)

test("certainties that contradict each other give no NaN, and harm only their neighbourhood", function()
  local link = link_of(LINKS[1])
  local bits = dt.bits.random(254)
  local slots = link:encode(bits)
  local samples = link:transmit(slots:flip(slots:pulses()[9] + 1):flip(257), { ebn0 = 40 })
  local decoded, report = link:decode(samples, { ebn0 = 40, soft = true })
  for _, value in ipairs(report.soft) do assert(value == value) end
  equal(decoded, bits)
end)

test("a loop alone is the same as its link's iterations", function()
  local flat = dt.sweep(link_of(LINKS[1]), { ebn0 = 1, frames = 200 })[1]
  local looped = link_of("dt.loop{cc(), mixer(), ppm, iterations = 8}, dt.awgn()")
  equal(dt.sweep(looped, { ebn0 = 1, frames = 200 })[1].bit_errors, flat.bit_errors)
  local once = dt.sweep(link_of("cc(), mixer(), ppm, dt.awgn()"), { ebn0 = 1, frames = 200 })[1]
  assert(once.bit_errors > 5 * flat.bit_errors)
end)

test("stop = stable saves most iterations", function()
  local point = dt.sweep(link_of(LINKS[1] .. ", stop = 'stable'"), { ebn0 = 3, frames = 500 })[1]
  assert(point.iterations >= 2 and point.iterations < 3, point.iterations)
end)

test("a point's counts do not depend on how its value was computed", function()
  local link = link_of(LINKS[4])
  equal(dt.sweep(link, { ebn0 = 0.1 + 0.2, frames = 50 })[1].bit_errors,
    dt.sweep(link, { ebn0 = { 0, 0.3 }, frames = 50 })[2].bit_errors)
end)
