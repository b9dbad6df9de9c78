local sweeps = [[
local turbo = { size = 100, rate = "2/5", early_stop = true, iterations = 3 }
for _, case in ipairs {
  { dt.link { dt.linear { n = 70, k = 30, depth = 4 }, dt.ppm { M = 16 }, dt.poisson(), info_bits = 240 }, ns = 0.7 },
  { dt.link { dt.linear { n = 24, k = 12, depth = 2 }, dt.bsc(), info_bits = 48 }, p = 0.08 },
  { dt.link { dt.linear { n = 24, k = 12, depth = 2 }, dt.bec(), info_bits = 48 }, p = 0.4 },
  { dt.link { dt.turbo { size = 100, gens = { 23, 35 }, iterations = 2 }, dt.bpsk(), dt.awgn() }, ebn0 = 0.5 },
  { dt.link { dt.turbo(turbo), dt.bpsk(), dt.awgn() }, ebn0 = 1 },
  { dt.link { dt.turbo(turbo), dt.interleaver { size = 258 }, dt.ppm { M = 8 }, dt.awgn(), iterations = 3 },
    ebn0 = 2.5 },
  { dt.link { dt.tang_lin { row = 2, d = 1, k = 3 }, dt.bsc(), info_bits = 90 }, p = 0.05 },
  { dt.link { dt.conv { gens = { 7, 5 } }, dt.tang_lin { example = 1 }, dt.awgn(), info_bits = 50, iterations = 2 },
    esn0 = 0 },
} do
  local link = table.remove(case)
  case.frames, case.threads = 70, THREADS
  local point = dt.sweep(link, case)[1]
  assert(point.bit_errors > 0)
  print(point.bit_errors, point.frame_errors, point.failed_words)
end
]]

local function counts(cpu, threads)
  local script = sweeps:gsub("THREADS", threads)
  local output, errors, status = shell(("DEADTIME_CPU=%s %s -e %s"):format(cpu, quote(program), quote(script)))
  equal(status, 0, errors)
  return output
end

test("linear, turbo, multilevel, bsc and bec count alike on any threads and instruction set", function()
  local want = counts("scalar", 1)
  equal(counts("avx2", 2), want)
  equal(counts("avx512", 5), want)
end)
