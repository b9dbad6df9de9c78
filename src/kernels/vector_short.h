/* Vectors of 16-bit integers. Sums wrap, and comparisons are signed. For kernel sources only. */
#ifndef DT_KERNELS_VECTOR_SHORT_H
#define DT_KERNELS_VECTOR_SHORT_H

#include "kernels/vector.h"

/* A short_mask has a bit for each element, the first one's lowest. */
#if DT_LANES == 16
enum { LOG_SHORTS = 5 };
typedef uint32_t short_mask __attribute__((may_alias));
#elif DT_LANES == 8
enum { LOG_SHORTS = 4 };
typedef uint16_t short_mask __attribute__((may_alias));
#else
enum { LOG_SHORTS = 3 };
typedef uint8_t short_mask;
#endif
enum { SHORTS = 1 << LOG_SHORTS };

typedef uint16_t vshort __attribute__((vector_size(2 * SHORTS), may_alias));
typedef int16_t vsigned_short __attribute__((vector_size(2 * SHORTS), may_alias));
typedef uint32_t vshort_pair __attribute__((vector_size(2 * SHORTS), may_alias));

DT_INLINE vshort splat_short(uint16_t x) { return x + (vshort){0}; }
/* From memory this is a plain load, which a 16-bit broadcast is not. */
DT_INLINE vshort splat_pair(uint32_t pair) { return (vshort)(pair + (vshort_pair){0}); }

/* mark_greater sets marks[i] where a[i] > b[i]. zip_shorts gives a0 b0 a1 b1 ..., in two vectors. */
#if DT_LANES == 16
DT_INLINE vshort min_short(vshort a, vshort b) { return (vshort)_mm512_min_epi16((__m512i)a, (__m512i)b); }
DT_INLINE vshort max_short(vshort a, vshort b) { return (vshort)_mm512_max_epi16((__m512i)a, (__m512i)b); }
DT_INLINE void mark_greater(const vshort a[2], const vshort b[2], short_mask *const marks[2]) {
    *marks[0] = _mm512_cmpgt_epi16_mask((__m512i)a[0], (__m512i)b[0]);
    *marks[1] = _mm512_cmpgt_epi16_mask((__m512i)a[1], (__m512i)b[1]);
}
DT_INLINE void zip_shorts(vshort a, vshort b, vshort *low, vshort *high) {
    const vshort order = {0, 32, 1, 33, 2,  34, 3,  35, 4,  36, 5,  37, 6,  38, 7,  39,
                          8, 40, 9, 41, 10, 42, 11, 43, 12, 44, 13, 45, 14, 46, 15, 47};
    *low = (vshort)_mm512_permutex2var_epi16((__m512i)a, (__m512i)order, (__m512i)b);
    *high = (vshort)_mm512_permutex2var_epi16((__m512i)a, (__m512i)(order + 16), (__m512i)b);
}
#elif DT_LANES == 8
DT_INLINE vshort min_short(vshort a, vshort b) { return (vshort)_mm256_min_epi16((__m256i)a, (__m256i)b); }
DT_INLINE vshort max_short(vshort a, vshort b) { return (vshort)_mm256_max_epi16((__m256i)a, (__m256i)b); }
DT_INLINE void mark_greater(const vshort a[2], const vshort b[2], short_mask *const marks[2]) {
    __m256i both = _mm256_packs_epi16(_mm256_cmpgt_epi16((__m256i)a[0], (__m256i)b[0]),
                                      _mm256_cmpgt_epi16((__m256i)a[1], (__m256i)b[1]));
    uint32_t bits = (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(both, 0xD8));
    *marks[0] = (short_mask)bits;
    *marks[1] = (short_mask)(bits >> SHORTS);
}
DT_INLINE void zip_shorts(vshort a, vshort b, vshort *low, vshort *high) {
    __m256i even = _mm256_unpacklo_epi16((__m256i)a, (__m256i)b);
    __m256i odd = _mm256_unpackhi_epi16((__m256i)a, (__m256i)b);
    *low = (vshort)_mm256_permute2x128_si256(even, odd, 0x20);
    *high = (vshort)_mm256_permute2x128_si256(even, odd, 0x31);
}
#elif defined DT_SSE2
DT_INLINE vshort min_short(vshort a, vshort b) { return (vshort)_mm_min_epi16((__m128i)a, (__m128i)b); }
DT_INLINE vshort max_short(vshort a, vshort b) { return (vshort)_mm_max_epi16((__m128i)a, (__m128i)b); }
DT_INLINE void mark_greater(const vshort a[2], const vshort b[2], short_mask *const marks[2]) {
    int bits = _mm_movemask_epi8(_mm_packs_epi16(_mm_cmpgt_epi16((__m128i)a[0], (__m128i)b[0]),
                                                 _mm_cmpgt_epi16((__m128i)a[1], (__m128i)b[1])));
    *marks[0] = (short_mask)bits;
    *marks[1] = (short_mask)(bits >> SHORTS);
}
DT_INLINE void zip_shorts(vshort a, vshort b, vshort *low, vshort *high) {
    *low = (vshort)_mm_unpacklo_epi16((__m128i)a, (__m128i)b);
    *high = (vshort)_mm_unpackhi_epi16((__m128i)a, (__m128i)b);
}
#else
DT_INLINE vshort greater_short(vshort a, vshort b) { return (vshort)((vsigned_short)a > (vsigned_short)b); }
DT_INLINE vshort min_short(vshort a, vshort b) { return a ^ ((a ^ b) & greater_short(a, b)); }
DT_INLINE vshort max_short(vshort a, vshort b) { return b ^ ((a ^ b) & greater_short(a, b)); }
DT_INLINE void mark_greater(const vshort a[2], const vshort b[2], short_mask *const marks[2]) {
    const vshort weights = {1, 2, 4, 8, 16, 32, 64, 128};
    vshort both = (greater_short(a[0], b[0]) & weights) | (greater_short(a[1], b[1]) & weights) << SHORTS;
    unsigned bits = 0;
    for (int i = 0; i < SHORTS; i++) bits += both[i];
    *marks[0] = (short_mask)bits;
    *marks[1] = (short_mask)(bits >> SHORTS);
}
DT_INLINE void zip_shorts(vshort a, vshort b, vshort *low, vshort *high) {
    *low = (vshort){a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3]};
    *high = (vshort){a[4], b[4], a[5], b[5], a[6], b[6], a[7], b[7]};
}
#endif

#endif
