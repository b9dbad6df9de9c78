-- BCH(255,223) on BPSK with algebraic decoding, as simulated by the AFF3CT project for its reference curves.
return {
  { ebn0 = 2, frames = 1024, bit_errors = 10957, frame_errors = 1014 },
  { ebn0 = 3, frames = 1138, bit_errors = 7536, frame_errors = 1014 },
  { ebn0 = 4, frames = 2031, bit_errors = 5794, frame_errors = 1007 },
  { ebn0 = 5, frames = 10755, bit_errors = 5056, frame_errors = 1002 },
  { ebn0 = 5.6, frames = 54042, bit_errors = 4778, frame_errors = 1001 },
  { ebn0 = 6, frames = 219635, bit_errors = 4636, frame_errors = 1000 },
  { ebn0 = 6.4, frames = 1037483, bit_errors = 4663, frame_errors = 1000 },
}
