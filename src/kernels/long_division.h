/* Long division of polynomials over GF(2^m), on bit slices: every lane at once, with AND and XOR alone. */
#ifndef DT_KERNELS_LONG_DIVISION_H
#define DT_KERNELS_LONG_DIVISION_H

#include "base/bits.h"
#include "kernels/variants.h"

enum { DT_DIVISOR_ALIGN = 32 }; /* slices in the widest vector */

/* A monic divisor. Row b is its lower terms, highest first, times the symbol that has only its b-th bit set,
 * with each bit as a slice of all zeros or all ones. */
typedef struct {
    unsigned symbol_bits; /* at most 16 */
    size_t width;         /* slices in a row, completed with zeros to a multiple of DT_DIVISOR_ALIGN */
    dt_slice *rows;       /* aligned for vectors */
} dt_divisor;

typedef struct {
    /* Divides out the first `symbols` of `dividend`, which leaves the remainder after them. There must be
     * room for `width` slices there. */
    void (*divide)(const dt_divisor *divisor, dt_slice *dividend, size_t symbols);
} dt_division_kernels;
DT_DECLARE_KERNELS(dt_division_kernels);

#endif
