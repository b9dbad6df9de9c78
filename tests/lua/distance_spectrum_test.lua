local NASA = { 171, 133 }

local function column(spectrum, field)
  local values = {}
  for i, term in ipairs(spectrum) do values[i] = term[field] end
  return table.concat(values, " ")
end

local function warnings_of(code)
  return (select(2, shell(quote(program) .. " -e " .. quote("local _ = dt.conv" .. code))))
end

test("free distances of well-known codes", function()
  for _, case in ipairs {
    { 5, { gens = { 7, 5 } } },
    { 5, { gens = { 7, 5 }, feedback = 7 } },
    { 10, { ccsds = true } },
    { 12, { gens = { 561, 753 } } },
    { 23, { gens = { 2133, 3521, 2651, 3045 } } },
    { 35, { gens = { 42631, 47245, 73363, 56507 } } },
    { 56, { gens = { 46321, 51271, 70535, 63667, 73277, 76513 } } },
    { 5, { gens = { { 23, 35, 0 }, { 0, 5, 13 } } } },
    { 3, { gens = { 1, 1, 1 } } },
  } do
    equal(dt.conv(case[2]):info().free_distance, case[1])
  end
end)

test("the (7,5) code's spectrum is that of D^5 N / (1 - 2 D N)", function()
  for i, term in ipairs(dt.distance_spectrum(dt.conv { gens = { 7, 5 } }, { weights = 30 })) do
    equal(term.distance, i + 4)
    equal(term.paths, 1 << (i - 1))
    equal(term.bit_errors, i << (i - 1))
  end
end)

-- The bit errors are the well-known ones of this code, and of Yasuda, Kashiki and Hirata's punctured versions.
test("spectra of the CCSDS codes", function()
  local spectrum = dt.distance_spectrum(dt.conv { ccsds = true })
  equal(column(spectrum, "distance"), "10 12 14 16")
  equal(column(spectrum, "paths"), "11 38 193 1331")
  equal(column(spectrum, "bit_errors"), "36 211 1404 11633")
  contains(spectrum, "per bit", "11633")
  for _, case in ipairs {
    { "2/3", 2, 6, "3 70 285" }, { "3/4", 3, 5, "42 201 1492" }, { "5/6", 5, 4, "92 528 8694" },
    { "7/8", 7, 3, "9 500 7437" },
  } do
    local code = dt.conv { ccsds = true, rate = case[1] }
    spectrum = dt.distance_spectrum(code, { weights = 3 })
    near(code:info().nominal_rate, case[2] / (case[2] + 1), 1e-12)
    equal(spectrum.bits, case[2])
    equal(spectrum.free_distance, case[3])
    equal(column(spectrum, "bit_errors"), case[4])
  end
end)

test("known bits remove just the events that would contradict them", function()
  local code, every, size, heaviest = dt.conv { gens = { 13, 17 } }, 3, 2, 9
  local paths, bit_errors = {}, {}
  -- Grows every input that has not yet let the register empty.
  local function grow(input, start, ones)
    if input:sub(-1) == "1" and (start + #input - 1) // size % every == 0 then return end
    local word = tostring(code:encode(dt.bits(input)))
    if select(2, word:sub(1, 2 * #input):gsub("1", "")) > heaviest then return end
    if input:sub(-3) ~= "000" then return grow(input .. "0", start, ones), grow(input .. "1", start, ones + 1) end
    local weight = select(2, word:gsub("1", ""))
    paths[weight], bit_errors[weight] = (paths[weight] or 0) + 1, (bit_errors[weight] or 0) + ones
  end
  for start = 0, every * size - 1 do grow("1", start, 1) end
  local spectrum = dt.distance_spectrum(code, { every = every, size = size, weights = 4 })
  equal(spectrum.bits, 4)
  equal(#spectrum, 4)
  for _, term in ipairs(spectrum) do
    equal(term.paths, paths[term.distance])
    equal(term.bit_errors, bit_errors[term.distance])
  end
end)

test("known bits raise the free distance unless a lone 1 attains it", function()
  equal(dt.distance_spectrum(dt.conv { gens = { 13, 17 } }).free_distance, 6)
  equal(dt.distance_spectrum(dt.conv { gens = { 13, 17 } }, { every = 2 }).free_distance, 7)
  equal(dt.distance_spectrum(dt.conv { gens = NASA }, { every = 2 }).free_distance, 10)
end)

test("a catastrophic code gets a warning, and no other does", function()
  contains(warnings_of "{gens = {6, 5}}", "catastrophic")
  contains(warnings_of "{gens = {7, 5}, puncture = {'0', '1'}}", "catastrophic")
  contains(warnings_of "{gens = {{7, 5, 3}, {7, 5, 3}}}", "catastrophic")
  for _, code in ipairs { "{gens = {7, 5}}", "{gens = {7, 7}, feedback = 7}", "{gens = {7, 5}, K = 5}",
    "{gens = {2}, feedback = 3}", "{ccsds = true, rate = '7/8'}" } do
    equal(warnings_of(code), "", code)
  end
end)

test("what has no spectrum is refused, with the reason", function()
  raises(function() dt.distance_spectrum(dt.golay()) end, "dt.conv", "golay")
  raises(function() dt.distance_spectrum(dt.conv { gens = { 7, 7 }, feedback = 7 }) end, "more states")
  raises(function() dt.distance_spectrum(dt.conv { gens = NASA }, { size = 4 }) end, "size", "every")
  raises(function() dt.distance_spectrum(dt.conv { gens = NASA }, { every = 65536, size = 1024 }) end, "at most")
  local script = "dt.distance_spectrum(dt.conv{gens = {6, 5}})"
  contains(select(2, shell(quote(program) .. " -e " .. quote(script))), "infinitely many")
end)
