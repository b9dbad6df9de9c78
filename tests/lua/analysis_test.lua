-- dt.threshold against closed forms, and dt.exit against the area theorem.
local function erasure_link() return dt.link { dt.ppm { M = 256 }, dt.poisson {}, info_bits = 8 } end

test("a threshold in FER or BER is where the closed form puts it", function()
  -- An erased symbol is wrong but for one time in 256, and so are half of its bits.
  local ns, found = dt.threshold(erasure_link(), { fer = 1e-3, ns = { 1, 20 }, frame_errors = 400, threads = 1 })
  near(ns, math.log(255 / 256 / 1e-3), 0.2)
  equal(found.axis, "ns")
  assert(found.misses.fer > 1e-3 and found.meets.fer <= 1e-3 and found.misses.ns < ns and ns <= found.meets.ns)
  for i = 2, #found.points do assert(found.points[i].ns > found.points[i - 1].ns) end
  near(dt.threshold(erasure_link(), { ber = 1e-3, ns = { 20, 1 }, frame_errors = 400 }), math.log(0.5 / 1e-3), 0.2)
end)

test("the axis may be one that makes things worse, beside fixed parameters", function()
  local link = dt.link { dt.rs { n = 15, k = 9 }, dt.ppm { M = 16 }, dt.poisson {}, info_bits = 36 }
  local nb = dt.threshold(link, { fer = 0.01, nb = { 0, 4 }, ns = 6, frame_errors = 400 })
  near(dt.closed_form(link, { ns = 6, nb = { nb } })[1].fer, 0.01, 0.002)
end)

test("a steep waterfall is found from a wide range, though half of it fails every frame", function()
  local link = dt.link { dt.rs { n = 255, k = 128 }, dt.ppm { M = 256 }, dt.poisson {}, info_bits = 1024 }
  local ns = dt.threshold(link, { fer = 0.5, ns = { 0.1, 1.34 }, frame_errors = 200 })
  near(dt.closed_form(link, { ns = { ns } })[1].fer, 0.5, 0.08)
end)

test("a threshold does not depend on threads", function()
  local function at(threads) return dt.threshold(erasure_link(), { fer = 0.01, ns = { 1, 9 }, threads = threads }) end
  equal(at(1), (at(3)))
end)

test("a range that does not hold the target gives the reason", function()
  for verdict, range in pairs { missed = { 0.5, 1 }, met = { 20, 30 } } do
    local value, why = dt.threshold(erasure_link(), { fer = 0.01, ns = range })
    equal(value, nil)
    contains(why, verdict .. " at both ends", "ns = " .. range[2])
  end
end)

test("too few frames are not taken for a low error rate", function()
  local value, why = dt.threshold(erasure_link(), { fer = 1e-6, ns = { 1, 30 }, max_frames = 1000 })
  equal(value, nil)
  contains(why, "1000 frames", "too few")
end)

test("dt.threshold names what is wrong", function()
  for _, case in ipairs {
    { { ns = { 1, 2 } }, "one target" }, { { ns = { 1, 2 }, fer = 0.1, ber = 0.1 }, "one target" },
    { { ns = 1, fer = 0.1 }, "ns must be the two ends" }, { { ns = { 1, 2 }, fer = 0 }, "fer must be" },
    { { ns = { -1, 2 }, fer = 0.1 }, "-1" }, { { ns = { 1, 2 }, fer = 0.1, frames = 9 }, "frames" },
    { { ns = { 1, 2 }, fer = 0.1, tolerence = 1 }, "did you mean 'tolerance'" },
  } do
    raises(function() dt.threshold(erasure_link(), case[1]) end, "dt.threshold", case[2])
  end
  raises(function() dt.threshold(dt.ppm { M = 4 }, { fer = 0.1 }) end, "dt.link")
end)

-- The area theorem of Ashikhmin, Kramer and ten Brink.
test("with erasure priors an outer curve's area is one less the rate", function()
  local codes = { [1 / 3] = { gens = { 5, 7, 7 } }, [2 / 3] = { gens = { 5, 7 }, puncture = { "10", "11" } } }
  for rate, code in pairs(codes) do
    near(dt.exit(dt.conv(code), { priors = "erasure", points = 21, bits = 8000 }).area, 1 - rate, 0.01)
  end
end)

test("and an inner curve's is the capacity, with or without the accumulator", function()
  local channel = dt.poisson { ns = dt.limit(dt.poisson { nb = 0.2 }, { M = 16, rate = 2 / 16 }), nb = 0.2 }
  for _, accumulate in ipairs { false, true } do
    local curve = dt.exit(dt.ppm { M = 16, accumulate = accumulate }, { channel = channel, priors = "erasure" })
    near(curve.area, 0.5, 0.02)
    equal(curve.extrinsic[11] > 0.999, accumulate, "only a recursive code reaches the corner")
  end
end)

test("a repetition code returns what it is told, and its axes are swapped", function()
  local curve = dt.exit(dt.conv { gens = { 2, 2 } }, { points = 5 })
  for i, prior in ipairs(curve.prior) do near(curve.extrinsic[i], prior, 0.012) end
  equal(curve.x, curve.extrinsic)
  equal(curve.y, curve.prior)
  contains(curve, "extrinsic", "0.250")
  assert(dt.plot { curve, output = scratch_directory() .. "/chart.gp" })
end)

test("dt.exit names what is wrong", function()
  raises(function() dt.exit(dt.ppm { M = 4 }) end, "dt.exit", "needs a channel")
  raises(function() dt.exit(dt.poisson {}) end, "a code or a modulation", "channel")
  raises(function() dt.exit(dt.ppm { M = 4 }, { channel = 3 }) end, "channel must be", "number")
  raises(function() dt.exit(dt.rs { n = 15, k = 9 }, { points = 1 }) end, "points", "1")
end)
