-- State splitting: the encoders that it builds, their decoders, and the bounds.
local shapes = {
  { d = 1, k = 3, p = 1, q = 2 }, { d = 1, k = 7, p = 2, q = 3 }, { d = 2, k = 7, p = 1, q = 2 },
  { d = 16, p = 1, q = 7 }, { d = 0, k = 2, p = 4, q = 5 }, { d = 5, k = 11, p = 1, q = 4 },
}

local function name_of(shape) return ("(%d,%s) at rate %d/%d"):format(shape.d, shape.k, shape.p, shape.q) end

for _, shape in ipairs(shapes) do
  local code = dt.finite_state(shape)

  test(name_of(shape) .. ": the table of edges is the encoder, and no path breaks the constraint", function()
    local edges, leaving = dt.finite_state_edges(code), {}
    equal(#edges, code:info().states << shape.p)
    for _, edge in ipairs(edges) do leaving[edge.from .. ":" .. tostring(edge.input)] = edge end
    local data, state, words = tostring(dt.bits.random(400, 1)), edges.start, {}
    for input in data:gmatch(("."):rep(shape.p)) do
      local edge = leaving[state .. ":" .. input]
      words[#words + 1], state = tostring(edge.slots), edge.to
    end
    equal(tostring(code:encode(data):sub(1, 400 // shape.p * shape.q)), table.concat(words))

    local seen = {}
    local function walk(from, run)
      if seen[from .. ":" .. run] then return end
      seen[from .. ":" .. run] = true
      for _, edge in ipairs(edges) do
        local now = run
        for slot in (edge.from == from and tostring(edge.slots) or ""):gmatch(".") do
          assert(slot == "0" or now < 0 or now >= shape.d)
          now = slot == "1" and 0 or now < 0 and now or math.min(now + 1, (shape.k or shape.d) + 1)
          assert(now <= (shape.k or math.huge))
        end
        if edge.from == from then walk(edge.to, now) end
      end
    end
    walk(edges.start, -1)
    assert(code:info().states >= dt.finite_state_bounds(shape).lower)
  end)

  test(name_of(shape) .. ": soft and hard decoding match brute force", function()
    local link = dt.link { code, dt.awgn { esn0 = 2 }, info_bits = 8 }
    local samples = link:transmit(link:encode("01101001"), { seed = 3 })
    local sums, best, likeliest = {}, 0, nil
    for byte = 0, 255 do
      local data, exponent = dt.bits.from_bytes(string.char(byte)), 0
      -- The joint between frames is filler, which the decoder does not read.
      local read = (8 // shape.p + code:info().anticipation) * shape.q
      for _, pulse in ipairs(link:encode(data):sub(1, read):pulses()) do
        exponent = exponent + (samples[pulse + 1] - 0.5) * 2 * 10 ^ 0.2
      end
      local weight = math.exp(exponent)
      if weight > best then best, likeliest = weight, data end
      for i = 1, 8 do sums[2 * i + data[i]] = (sums[2 * i + data[i]] or 0) + weight end
    end
    equal(link:decode(samples), likeliest)
    local soft = select(2, link:decode(samples, { soft = true })).soft
    for i = 1, 8 do near(soft[i], math.log(sums[2 * i] / sums[2 * i + 1]), 1e-3, "bit " .. i) end
  end)
end

test("the bounds are those of Moision and Hamkins's Table 6", function()
  for _, row in ipairs { { 16, 7, 4, 16, 38 }, { 64, 17, 12, 160, 300 }, { 256, 48, 32, 1024, 2448 } } do
    local bounds = dt.finite_state_bounds { d = row[1], q = row[2] }
    equal(bounds.lower, row[3])
    equal(bounds.least_sum, row[4])
    equal(bounds.franaszek_sum, row[5])
  end
end)

test("a rate above capacity is refused with one that works", function()
  raises(function() dt.finite_state { d = 16, q = 5 } end, "capacity", "6")
  raises(function() dt.finite_state { d = 3, k = 3 } end, "k")
end)
