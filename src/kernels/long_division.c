#include "kernels/long_division.h"

#include "kernels/vector.h"

enum { SLICES = sizeof(vuint) / sizeof(dt_slice), MOST_BITS = 16 };

DT_INLINE void divide_symbols(const dt_divisor *divisor, dt_slice *dividend, size_t symbols, unsigned bits) {
    const size_t width = divisor->width / SLICES;
    const vuint *rows = (const vuint *)divisor->rows;
    vuint quotient[MOST_BITS] = {0};
    for (size_t i = 0; i < symbols; i++) {
        DT_UNROLL
        for (unsigned b = 0; b < bits; b++) quotient[b] = splat_uint(dividend[b] * 0x10001U);
        dividend += bits;
        for (size_t v = 0; v < width; v++) {
            vuint product = {0}, rest;
            DT_UNROLL
            for (unsigned b = 0; b < bits; b++) product ^= quotient[b] & rows[b * width + v];
            memcpy(&rest, dividend + v * SLICES, sizeof rest);
            rest ^= product;
            memcpy(dividend + v * SLICES, &rest, sizeof rest);
        }
    }
}

static void divide(const dt_divisor *divisor, dt_slice *dividend, size_t symbols) {
    if (divisor->symbol_bits == 8)
        divide_symbols(divisor, dividend, symbols, 8);
    else
        divide_symbols(divisor, dividend, symbols, divisor->symbol_bits);
}

DT_KERNELS(dt_division_kernels) = {divide};
