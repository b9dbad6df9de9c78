#include "base/bits.h"

#include <string.h>

void dt_lane_get(const dt_slice *slices, size_t n, unsigned lane, uint8_t *bits) {
    for (size_t i = 0; i < n; i++) bits[i] = slices[i] >> lane & 1;
}

void dt_lane_put(dt_slice *slices, size_t n, unsigned lane, const uint8_t *bits) {
    dt_slice others = (dt_slice)~dt_lane_bit(lane);
    for (size_t i = 0; i < n; i++) slices[i] = (dt_slice)((slices[i] & others) | (bits[i] & 1) << lane);
}

void dt_bits_unpack(const uint8_t *bytes, size_t n_bits, uint8_t *bits) {
    for (size_t i = 0; i < n_bits; i++) bits[i] = bytes[i / 8] >> (7 - i % 8) & 1;
}

void dt_bits_pack(const uint8_t *bits, size_t n_bits, uint8_t *bytes) {
    memset(bytes, 0, dt_ceil_div(n_bits, 8));
    for (size_t i = 0; i < n_bits; i++) bytes[i / 8] |= (uint8_t)(bits[i] << (7 - i % 8));
}
