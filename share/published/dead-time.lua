-- Values as printed in Moision and Hamkins, "Constrained Coding for the Deep-Space Optical Channel".
return {
  -- Table 1.
  efficiencies = {
    { d = 1, capacity = 0.6942, ppm = 0.5787, tppm = 0.8361, stppm = 0.7202 },
    { d = 2, capacity = 0.5515, ppm = 0.6057, tppm = 0.8524, stppm = 0.6045, npm = 0.9067 },
    { d = 4, capacity = 0.4057, ppm = 0.6382, tppm = 0.8701, stppm = 0.8217 },
    { d = 8, capacity = 0.2788, ppm = 0.6729, tppm = 0.8871, stppm = 0.7175, npm = 0.8968 },
    { d = 16, capacity = 0.1813, ppm = 0.7069, tppm = 0.9020, stppm = 0.7880 },
    { d = 32, capacity = 0.1130, ppm = 0.7380, tppm = 0.9146, stppm = 0.8847 },
    { d = 64, capacity = 6.785e-2, ppm = 0.7702, tppm = 0.9304, stppm = 0.8670, npm = 0.9158 },
    { d = 128, capacity = 4.008e-2, ppm = 0.7921, tppm = 0.9364, stppm = 0.9242 },
    { d = 256, capacity = 2.319e-2, ppm = 0.8116, tppm = 0.9420, stppm = 0.9375 },
    { d = 512, capacity = 1.320e-2, ppm = 0.8286, tppm = 0.9471, stppm = 0.9352 },
    { d = 1024, capacity = 7.418e-3, ppm = 0.8434, tppm = 0.9516, stppm = 0.9427 },
    { d = 2048, capacity = 4.124e-3, ppm = 0.8562, tppm = 0.9556, stppm = 0.9435, npm = 0.9472 },
  },
  -- Table 2, for d = 512.
  nonpulsed = {
    { M = 1, capacity = 0.0132008, ratio = 1 },
    { M = 2, capacity = 0.0131796, ratio = 0.998 },
    { M = 4, capacity = 0.0131795, ratio = 0.998 },
    { M = 8, capacity = 0.013137, ratio = 0.995 },
    { M = 16, capacity = 0.0130521, ratio = 0.989 },
    { M = 32, capacity = 0.012883, ratio = 0.976 },
    { M = 64, capacity = 0.0125487, ratio = 0.951 },
    { M = 128, capacity = 0.0119012, ratio = 0.902 },
    { M = 256, capacity = 0.0107203, ratio = 0.812 },
    { M = 512, capacity = 0.00885132, ratio = 0.671 },
  },
  -- Table 3, by d.
  npm = {
    [2] = { M = 2, states = 2, efficiency = 0.9067 },
    [8] = { M = 4, states = 4, efficiency = 0.8968 },
    [24] = { M = 8, states = 8, efficiency = 0.9050 },
    [64] = { M = 16, states = 16, efficiency = 0.9158 },
    [160] = { M = 32, states = 32, efficiency = 0.9281 },
    [384] = { M = 64, states = 64, efficiency = 0.9352 },
    [2048] = { M = 256, states = 256, efficiency = 0.9472 },
  },
  -- Table 4.
  permutation = {
    { d = 64, log2_words = 278, log2_slots = 12.4, phrases = 65, efficiency = 0.773 },
    { d = 128, log2_words = 548, log2_slots = 14.1, phrases = 109, efficiency = 0.792 },
    { d = 256, log2_words = 1091, log2_slots = 15.8, phrases = 188, efficiency = 0.811 },
    { d = 512, log2_words = 2171, log2_slots = 17.6, phrases = 329, efficiency = 0.829 },
    { d = 1024, log2_words = 4354, log2_slots = 19.4, phrases = 586, efficiency = 0.844 },
  },
  -- Table 5.
  stppm = {
    { d = 16, q = 7, states = 4, edges = 14, efficiency = 0.788 },
    { d = 32, q = 10, states = 8, edges = 51, efficiency = 0.885 },
    { d = 64, q = 17, states = 6, edges = 41, efficiency = 0.867 },
    { d = 128, q = 27, states = 10, edges = 146, efficiency = 0.924 },
    { d = 256, q = 46, states = 12, edges = 301, efficiency = 0.938 },
    { d = 512, q = 81, states = 11, edges = 385, efficiency = 0.935 },
  },
  -- Table B-1: from, to, input and slots.
  stppm_edges = {
    "1 2 x 0000000", "2 3 x 0000000", "3 1 000 0010000", "3 1 001 0001000", "3 1 010 0000100", "3 1 011 0000010",
    "3 1 100 0000001", "3 4 x 0000000", "4 1 1010 0100000", "4 1 1011 0010000", "4 1 1100 0001000",
    "4 1 1101 0000100", "4 1 1110 0000010", "4 1 1111 0000001",
  },
  -- Table B-2, steps 2 to 7: multiplies and adds for each bit.
  variable_costs = { { 20, 0 }, { 12, 0 }, { 14, 11 }, { 14, 11 }, { 14, 0 }, { 2, 32 } },
}
