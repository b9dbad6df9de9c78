#include "kernels/polynomials.h"

#include "kernels/vector_short.h"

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
    if (DT_SPECIALIZE && divisor->symbol_bits == 8)
        divide_symbols(divisor, dividend, symbols, 8);
    else
        divide_symbols(divisor, dividend, symbols, divisor->symbol_bits);
}

/* A product is the sum, over the bits b of one factor, of the other times alpha^b: a run of the table `exp`.
 */
DT_INLINE void add_terms(const dt_geometric *terms, uint16_t *sums, size_t n, unsigned bits) {
    const uint32_t order = terms->order, log_stride = terms->log_stride;
    const uint16_t *exp = terms->exp;
    vshort has_bit[MOST_BITS] = {0};
    for (size_t part = 0; part < DT_POLYNOMIAL_BLOCK && part < n; part += SHORTS) {
        vshort powers = *(const vshort *)(terms->powers + part);
        DT_UNROLL
        for (unsigned b = 0; b < bits; b++) has_bit[b] = (vshort)((vsigned_short)(powers << (15 - b)) >> 15);
        uint32_t log_factor = terms->log_first;
        for (size_t i = part; i < n; i += DT_POLYNOMIAL_BLOCK) {
            vshort sum = *(vshort *)(sums + i);
            DT_UNROLL
            for (unsigned b = 0; b < bits; b++) sum ^= has_bit[b] & splat_short(exp[(size_t)log_factor + b]);
            *(vshort *)(sums + i) = sum;
            log_factor += log_stride;
            log_factor -= log_factor >= order ? order : 0;
        }
    }
}

static void add_geometric(const dt_geometric *terms, uint16_t *sums, size_t n) {
    if (DT_SPECIALIZE && terms->symbol_bits == 8)
        add_terms(terms, sums, n, 8);
    else
        add_terms(terms, sums, n, terms->symbol_bits);
}

static size_t find_zeros(const uint16_t *sums, size_t n, uint16_t *places) {
    size_t count = 0;
    for (size_t i = 0; i < n; i += SHORTS) {
        vshort sum = *(const vshort *)(sums + i);
        short_mask above = 0, below = 0;
        mark_greater((vshort[]){sum, {0}}, (vshort[]){{0}, sum}, (short_mask *[]){&above, &below});
        for (uint32_t zeros = (short_mask) ~(above | below); zeros; zeros &= zeros - 1) {
            size_t place = i + (size_t)__builtin_ctz(zeros);
            if (place < n) places[count++] = (uint16_t)place;
        }
    }
    return count;
}

DT_KERNELS(dt_polynomial_kernels) = {add_geometric, find_zeros, divide};
