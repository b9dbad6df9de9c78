-- SCPPM at nb = 0.2, from a separately written simulator: exact BCJR, at most 32 iterations, ideal stopping.
-- No paper that we could read prints such numbers. `capacity` is the ns at which capacity is rate * log2 M;
-- each point is {10 log10 ns, wrong codewords, codewords}.
return {
  { M = 4, rate = "1/3", capacity = 0.883, { 0.4, 2, 100 }, { 0.7, 0, 100 } },
  { M = 8, rate = "2/3", capacity = 2.000, { 3.3, 84, 100 }, { 3.6, 0, 100 } },
  { M = 16, rate = "1/2", capacity = 1.544, { 2.3, 69, 200 }, { 2.5, 0, 200 } },
  { M = 64, rate = "1/2", capacity = 1.800,
    { 2.9, 661, 1000 }, { 3.0, 224, 1000 }, { 3.1, 11, 600 }, { 3.2, 1, 600 }, { 3.3, 0, 600 } },
  { M = 128, rate = "2/3", capacity = 2.634, { 4.5, 34, 60 }, { 4.8, 0, 60 } },
  { M = 256, rate = "1/3", capacity = 1.459, { 2.3, 44, 60 }, { 2.6, 0, 60 } },
}
