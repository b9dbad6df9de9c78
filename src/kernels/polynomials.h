/* The bulk work of Reed-Solomon codes: dividing polynomials over GF(2^m), and evaluating them at many points.
 */
#ifndef DT_KERNELS_POLYNOMIALS_H
#define DT_KERNELS_POLYNOMIALS_H

#include "base/bits.h"
#include "kernels/variants.h"

enum { DT_POLYNOMIAL_BLOCK = 32 }; /* slices or field elements in the widest vector */

/* A monic divisor. Row b is its lower terms, highest first, times the symbol that has only its b-th bit set,
 * with each bit as a slice of all zeros or all ones. */
typedef struct {
    unsigned symbol_bits; /* at most 16 */
    size_t width;         /* slices in a row, completed with zeros to a multiple of DT_POLYNOMIAL_BLOCK */
    dt_slice *rows;       /* aligned for vectors */
} dt_divisor;

/* The terms first * ratio^i, with logarithms to the base alpha. */
typedef struct {
    unsigned symbol_bits;
    uint32_t order;                 /* of alpha */
    const uint16_t *exp;            /* alpha^i, up to i = order + symbol_bits - 2 */
    const uint16_t *powers;         /* ratio^i for one block; aligned for vectors */
    uint32_t log_first, log_stride; /* below `order`; the stride is ratio^DT_POLYNOMIAL_BLOCK */
} dt_geometric;

typedef struct {
    /* Adds the first n terms to `sums`, which is aligned, and completed to whole blocks. */
    void (*add_geometric)(const dt_geometric *terms, uint16_t *sums, size_t n);
    /* Lists the places of the zeros among the first n of such sums, and returns their number. */
    size_t (*find_zeros)(const uint16_t *sums, size_t n, uint16_t *places);
    /* Works on bit slices, so on every lane at once. Divides out the first `symbols` of `dividend`, which
     * leaves the remainder after them. There must be room for `width` slices there. */
    void (*divide)(const dt_divisor *divisor, dt_slice *dividend, size_t symbols);
} dt_polynomial_kernels;
DT_DECLARE_KERNELS(dt_polynomial_kernels);

#endif
