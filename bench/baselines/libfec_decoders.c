/* Times libfec's decoders alone: making the noisy input is not counted.
 *
 *   libfec_decoders k7|k15 EBN0_DB FRAMES        libfec_decoders rs FLIP_CHANCE FRAMES
 *
 * Prints information bits per CPU second, then the bit error rate. Link with -lfec -lm. */
#define _XOPEN_SOURCE 700

#include <fec.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { FRAME_BITS = 4096, MOST_TAIL = 14, MOST_OUTPUTS = 6, RS_N = 255, RS_K = 223 };

typedef struct {
    int tail, outputs, masks[MOST_OUTPUTS];
    void *(*create)(int);
    int (*init)(void *, int);
    int (*update)(void *, unsigned char *, int);
    int (*chainback)(void *, unsigned char *, unsigned, unsigned);
    void (*destroy)(void *);
} viterbi_code;

static const viterbi_code k7 = {6,
                                2,
                                {V27POLYA, V27POLYB},
                                create_viterbi27,
                                init_viterbi27,
                                update_viterbi27_blk,
                                chainback_viterbi27,
                                delete_viterbi27};
static const viterbi_code k15 = {14,
                                 6,
                                 {V615POLYA, V615POLYB, V615POLYC, V615POLYD, V615POLYE, V615POLYF},
                                 create_viterbi615,
                                 init_viterbi615,
                                 update_viterbi615_blk,
                                 chainback_viterbi615,
                                 delete_viterbi615};

typedef struct {
    double seconds, bits, errors;
} totals;

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double normal(void) { return sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48()); }

static void draw(unsigned char *bytes, int n) {
    for (int i = 0; i < n; i++) bytes[i] = (unsigned char)(lrand48() >> 8);
}

static void count(totals *sum, const unsigned char *sent, const unsigned char *decoded, int n) {
    for (int i = 0; i < n; i++) sum->errors += __builtin_popcount(sent[i] ^ decoded[i]);
    sum->bits += 8 * n;
}

static void transmit(const viterbi_code *code, const unsigned char *data, double sigma,
                     unsigned char *symbols) {
    unsigned held = 0;
    for (int t = 0; t < FRAME_BITS + code->tail; t++) {
        held = held << 1 | (t < FRAME_BITS && data[t / 8] >> (7 - t % 8) & 1);
        for (int j = 0; j < code->outputs; j++) {
            double sample = (__builtin_parity(held & (unsigned)code->masks[j]) ? 1 : -1) + sigma * normal();
            *symbols++ = (unsigned char)fmin(255, fmax(0, 128 + 24 * sample));
        }
    }
}

static totals time_viterbi(const viterbi_code *code, double ebn0_db, long frames) {
    static unsigned char data[FRAME_BITS / 8], decoded[FRAME_BITS / 8];
    static unsigned char symbols[(FRAME_BITS + MOST_TAIL) * MOST_OUTPUTS];
    totals sum = {0};
    void *decoder = code->create(FRAME_BITS);
    for (long frame = 0; decoder && frame < frames; frame++) {
        draw(data, sizeof data);
        transmit(code, data, sqrt(code->outputs / (2 * pow(10, ebn0_db / 10))), symbols);
        double start = cpu_seconds();
        code->init(decoder, 0);
        code->update(decoder, symbols, FRAME_BITS + code->tail);
        code->chainback(decoder, decoded, FRAME_BITS, 0);
        sum.seconds += cpu_seconds() - start;
        count(&sum, data, decoded, sizeof data);
    }
    code->destroy(decoder);
    return sum;
}

/* decode_rs_8 is libfec's fastest: it is compiled for this one code. Reading the clock is slow beside one
 * word. */
static totals time_reed_solomon(double flip_chance, long frames) {
    enum { WORDS = 64 };
    static unsigned char sent[WORDS][RS_N], received[WORDS][RS_N];
    totals sum = {0};
    for (long done = 0; done < frames; done += WORDS) {
        for (int w = 0; w < WORDS; w++) {
            draw(sent[w], RS_K);
            encode_rs_8(sent[w], sent[w] + RS_K, 0);
            memcpy(received[w], sent[w], RS_N);
            for (int i = 0; i < 8 * RS_N; i++)
                if (drand48() < flip_chance) received[w][i / 8] ^= (unsigned char)(1 << i % 8);
        }
        double start = cpu_seconds();
        for (int w = 0; w < WORDS; w++) decode_rs_8(received[w], NULL, 0, 0);
        sum.seconds += cpu_seconds() - start;
        for (int w = 0; w < WORDS; w++) count(&sum, sent[w], received[w], RS_K);
    }
    return sum;
}

int main(int argc, char **argv) {
    totals sum = {0};
    if (argc == 4) {
        double noise = strtod(argv[2], NULL);
        long frames = strtol(argv[3], NULL, 10);
        if (strcmp(argv[1], "k7") == 0) sum = time_viterbi(&k7, noise, frames);
        if (strcmp(argv[1], "k15") == 0) sum = time_viterbi(&k15, noise, frames);
        if (strcmp(argv[1], "rs") == 0) sum = time_reed_solomon(noise, frames);
    }
    if (sum.bits == 0) {
        fputs("usage: libfec_decoders k7|k15|rs EBN0_DB|FLIP_CHANCE FRAMES\n", stderr);
        return 2;
    }
    printf("%.6g %.3e\n", sum.bits / sum.seconds, sum.errors / sum.bits);
    return 0;
}
