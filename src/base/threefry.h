/* Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, "Parallel Random Numbers: As Easy as
 * 1, 2, 3"; 12 pass BigCrush). A macro, so that one text serves uint32_t and vectors of it. */
#ifndef DT_BASE_THREEFRY_H
#define DT_BASE_THREEFRY_H

#define DT_THREEFRY_PARITY 0x1BD11BDAU

#define DT_THREEFRY_MIX(a, b, bits) ((a) += (b), (b) = ((b) << (bits) | (b) >> (32 - (bits))) ^ (a))
#define DT_THREEFRY_EVEN(x, r, s) (DT_THREEFRY_MIX((x)[0], (x)[1], r), DT_THREEFRY_MIX((x)[2], (x)[3], s))
#define DT_THREEFRY_ODD(x, r, s) (DT_THREEFRY_MIX((x)[0], (x)[3], r), DT_THREEFRY_MIX((x)[2], (x)[1], s))
#define DT_THREEFRY_INJECT(x, k, n)                                                                          \
    ((x)[0] += (k)[(n) % 5], (x)[1] += (k)[((n) + 1) % 5], (x)[2] += (k)[((n) + 2) % 5],                     \
     (x)[3] += (k)[((n) + 3) % 5] + (n))
#define DT_THREEFRY_FIRST_FOUR(x)                                                                            \
    (DT_THREEFRY_EVEN(x, 10, 26), DT_THREEFRY_ODD(x, 11, 21), DT_THREEFRY_EVEN(x, 13, 27),                   \
     DT_THREEFRY_ODD(x, 23, 5))
#define DT_THREEFRY_SECOND_FOUR(x)                                                                           \
    (DT_THREEFRY_EVEN(x, 6, 20), DT_THREEFRY_ODD(x, 17, 11), DT_THREEFRY_EVEN(x, 25, 10),                    \
     DT_THREEFRY_ODD(x, 18, 20))

/* Turns the counter x[4] into four random words. k[5] is the key, then its words' XOR with the parity. */
#define DT_THREEFRY(x, k)                                                                                    \
    (DT_THREEFRY_INJECT(x, k, 0U), DT_THREEFRY_FIRST_FOUR(x), DT_THREEFRY_INJECT(x, k, 1U),                  \
     DT_THREEFRY_SECOND_FOUR(x), DT_THREEFRY_INJECT(x, k, 2U), DT_THREEFRY_FIRST_FOUR(x),                    \
     DT_THREEFRY_INJECT(x, k, 3U), DT_THREEFRY_EVEN(x, 6, 20))

#endif
