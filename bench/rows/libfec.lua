-- Whole simulations of convolutional and Reed-Solomon codes, beside libfec's decoders alone.

-- libfec's generators, which it writes with the newest bit at the bottom.
local K7, K15 = { 133, 171 }, { 46321, 51271, 70535, 63667, 73277, 76513 }

---@param bench table
return function(bench)
  ---@param row {name: string, target: number, code: string, noise: number, frames: integer, ours: function}
  local function compare(row)
    bench.ratio {
      name = row.name, target = row.target, ours = row.ours,
      baseline = function()
        local program = bench.compile("libfec_decoders.c", "-lfec -lm")
        if not program then return nil, "libfec is not installed (libfec-dev)" end
        return bench.numbers_from(program, row.code, row.noise, row.frames)[1]
      end,
    }
  end

  ---@param stages table
  ---@param options table
  ---@return function
  local function simulation(stages, options)
    return function() return bench.sweep_rate(dt.link(stages), options) end
  end

  compare { name = "Viterbi, K = 7, rate 1/2, 3 dB", target = 15, code = "k7", noise = 3, frames = 1500,
    ours = simulation({ dt.conv { gens = K7 }, dt.bpsk(), dt.awgn() }, { ebn0 = 3, frames = 40000 }) }
  compare { name = "Viterbi, K = 15, rate 1/6, 0.5 dB", target = 28, code = "k15", noise = 0.5, frames = 5,
    ours = simulation({ dt.conv { gens = K15 }, dt.bpsk(), dt.awgn() }, { ebn0 = 0.5, frames = 208 }) }
  compare { name = "RS(255,223), BSC, p = 0.006", target = 3, code = "rs", noise = 0.006, frames = 25000,
    ours = simulation({ dt.rs { ccsds = true, dual = false }, dt.bsc() }, { p = 0.006, frames = 64000 }) }
end
