-- Small links that between them use every decoder, as source.
local links = {}
for source in ([[
  dt.ppm{M=8, d=3}, dt.awgn{}, info_bits=20
  dt.stppm{d=4}, dt.poisson{}, info_bits=30
  dt.tppm{M=4, d=2}, dt.awgn{}, info_bits=30
  dt.npm{d=8}, dt.awgn{}, info_bits=30
  dt.finite_state{d=1, k=7, p=2}, dt.apd{gain=50}, info_bits=20
  dt.multilevel{gens={7, 5}, words={"0010", "0100", "1000", "1010"}}, dt.photon_counter{blocking=2}, info_bits=20
  dt.permutation{d=2, phrases=8}, dt.awgn{}, info_bits=30
  dt.enumerative{d=2, k=7, length=24}, dt.awgn{}, info_bits=30
  dt.codebook{words={["0"]="00", ["1"]="10"}, d=1}, dt.awgn{}, info_bits=20
  dt.conv{gens={7, 5}}, dt.bpsk{}, dt.awgn{}, info_bits=24
  dt.conv{gens={171, 133}, puncture={"101", "110"}, tail=false}, dt.bsc{}, info_bits=24
  dt.conv{gens={7, 5}, feedback=7}, dt.interleaver{size=32}, dt.stppm{d=4}, dt.awgn{}, iterations=3
  dt.crc{}, dt.conv{gens={7, 5}}, dt.interleaver{size=96}, dt.ppm{M=4, accumulate=true}, dt.poisson{}, iterations=3
  dt.randomizer{}, dt.rs{n=15, k=9, depth=2}, dt.ppm{M=16}, dt.poisson{}, info_bits=72
  dt.rs{n=15, k={11, 7}}, dt.conv{gens={7, 5}}, dt.bpsk{}, dt.awgn{}, info_bits=72
  dt.rs{n=7, k=3}, dt.loop{dt.conv{gens={7, 5}}, dt.ppm{M=4}, iterations=2}, dt.awgn{}, info_bits=9
  dt.known{every=4}, dt.conv{gens={15, 17}}, dt.bpsk{}, dt.awgn{}, info_bits=24
  dt.partial{dt.golay{}, every=2}, dt.conv{gens={7, 5}}, dt.bpsk{}, dt.awgn{}, info_bits=36
  dt.golay{}, dt.bec{}, info_bits=24
  dt.linear{n=12, k=6, depth=2}, dt.ppm{M=4}, dt.poisson{}, info_bits=12
  dt.turbo{gens={7, 5}, feedback=7, size=16, iterations=2}, dt.bpsk{}, dt.awgn{}
]]):gmatch("dt[^\n]+") do links[#links + 1] = "dt.link{" .. source .. "}" end
return links
