-- Requests past each limit in docs/limits.md, with a part of the refusal.
local function sweep(options) return ("dt.sweep(dt.link{dt.ppm{M = 16}, dt.awgn()}, {%s})"):format(options) end

local function load_file(text)
  return ([[local path = os.tmpname()
    local _ <close> = setmetatable({}, {__close = function() os.remove(path) end})
    io.open(path, "w"):write(%s):close()
    dt.load(path)]]):format(text)
end

return {
  { "dt.ppm{M = 2^17}", "65536" },
  { "dt.ppm{M = 16, d = 2^24 + 1}", "16777216" },
  { "dt.stppm{d = 1e9}", "d must be" },
  { "dt.conv{gens = {7, 5}, K = 40}", "K must be" },
  { "dt.rs{n = 65536, k = 100}", "65535" },
  { "dt.interleaver{size = 2^26 + 1}", "67108864" },
  { "dt.turbo{gens = {7, 5}, feedback = 7, size = 2^30}", "size must be" },
  { "dt.linear{n = 1e6, k = 5e5}", "n must be" },
  { "dt.enumerative{d = 2, length = 1e9}", "length must be" },
  { "dt.permutation{d = 2, phrases = 1e9}", "phrases must be" },
  { "dt.bits.random(2^30 + 1, 1)", "1073741824" },
  { "dt.link{dt.bpsk(), info_bits = 2^26 + 1}", "67108864" },
  { "dt.link{dt.bpsk(), iterations = 1001}", "1000" },
  { "dt.link{dt.ppm{M = 65536}, info_bits = 2^26}", "slots" },
  { "local list = {} for i = 1, 33 do list[i] = dt.randomizer{} end dt.link(list)", "32" },
  { "local s = dt.randomizer{} for _ = 1, 99 do s = dt.loop{s, iterations = 2} end", "nested" },
  { "dt.sweep(dt.link{dt.ppm{M = 64}, dt.poisson(), info_bits = 2^26, slot_by_slot = true}, {ns = 1, nb = 1})",
    "needs" },
  { "dt.sweep(dt.link{dt.conv{gens = {46321, 51271}, decoder = 'map'}, dt.bpsk(), dt.awgn(), info_bits = 2^24}, "
    .. "{ebn0 = 1})", "needs" },
  { "dt.range(0, 1e9)", "1000000" },
  { sweep "ebn0 = dt.range(0, 1, 1e-5)", "100000" },
  { sweep "ebn0 = 1, threads = 1025", "1024" },
  { sweep "ebn0 = 1, frames = 2^53", "frames must be at most" },
  { "dt.load('/dev/zero')", "not a text file" },
  { load_file "('x'):rep((16 << 20) + 1)", "line 1: the line is longer" },
  { load_file "('\\n'):rep(1000001)", "1000000 lines" },
  { load_file "'ns,ber\\n', ('1,0.1\\n'):rep(100001)", "at most 100000 points" },
}
