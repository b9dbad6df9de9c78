-- The (7,5) turbo code beside IT++'s exact MAP decoder, both with all 8 iterations.
local SIZE, ITERATIONS, EBN0 = 6144, 8, 0.5

---@param bench table
return function(bench)
  local link = dt.link { dt.turbo { gens = { 7, 5 }, size = SIZE, iterations = ITERATIONS }, dt.bpsk(), dt.awgn() }
  bench.ratio {
    name = "Turbo (7,5), 6144 bits, 8 iterations",
    target = 100,
    ours = function() return bench.sweep_rate(link, { ebn0 = EBN0, frames = 4096 }) end,
    baseline = function()
      local program = bench.compile("itpp_turbo.cpp", "-litpp")
      if not program then return nil, "IT++ is not installed (libitpp-dev)" end
      return bench.numbers_from(program, SIZE, ITERATIONS, EBN0, 30)[1]
    end,
  }
  local start = os.clock()
  dt.turbo_bound { size = 500, rate = "2/5", ebn0 = dt.range(1, 7, 0.05) }
  bench.figure { name = "Turbo bound, 500 bits", value = os.clock() - start, unit = "s", at_most = 10 }
end
