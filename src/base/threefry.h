/* Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, "Parallel Random Numbers: As Easy as
 * 1, 2, 3"; 12 pass BigCrush). Macros, so that one text serves uint32_t and vectors of it. */
#ifndef DT_BASE_THREEFRY_H
#define DT_BASE_THREEFRY_H

#define DT_THREEFRY_PARITY 0x1BD11BDAU

enum { DT_THREEFRY_ROUNDS = 13 };

static const unsigned char dt_threefry_turns[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5},
                                                      {6, 20},  {17, 11}, {25, 10}, {18, 20}};

#define DT_THREEFRY_MIX(a, b, bits) ((a) += (b), (b) = ((b) << (bits) | (b) >> (32 - (bits))) ^ (a))
#define DT_THREEFRY_INJECT(x, k, n)                                                                          \
    ((x)[0] += (k)[(n) % 5], (x)[1] += (k)[((n) + 1) % 5], (x)[2] += (k)[((n) + 2) % 5],                     \
     (x)[3] += (k)[((n) + 3) % 5] + (n))

/* The rounds, from 0, turn the counter x[4] into four random words. k[5] is the key, then its words' XOR with
 * the parity. */
#define DT_THREEFRY_ROUND(x, k, round)                                                                       \
    do {                                                                                                     \
        if ((round) % 4 == 0) DT_THREEFRY_INJECT(x, k, (round) / 4);                                         \
        DT_THREEFRY_MIX((x)[0], (x)[(round) % 2 ? 3 : 1], dt_threefry_turns[(round) % 8][0]);                \
        DT_THREEFRY_MIX((x)[2], (x)[(round) % 2 ? 1 : 3], dt_threefry_turns[(round) % 8][1]);                \
    } while (0)

#endif
