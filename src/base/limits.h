/* The largest sizes that the engine accepts. Each is checked before anything is allocated for it. */
#ifndef DT_BASE_LIMITS_H
#define DT_BASE_LIMITS_H

enum {
    DT_MAX_FRAME_BITS = 1 << 26,  /* information bits in a frame; also an interleaver's size */
    DT_MAX_FRAME_SLOTS = 1 << 30, /* slots in a frame, and bits in a sequence */
    DT_MAX_DEAD_SLOTS = 1 << 24,  /* d, in a stage */
    DT_MAX_PPM_BITS = 16,         /* log2 M */
    DT_MAX_STAGES = 32,           /* in a link, with loops and composite stages spelt out */
    DT_MAX_NESTING = 8,           /* of tables and stages within one another */
    DT_MAX_ITERATIONS = 1000,
    DT_MAX_POINTS = 100000, /* in a sweep */
    DT_MAX_THREADS = 1024,
    DT_MAX_SYMBOL_PERIOD = 64 /* positions for which a sweep counts symbol errors apart */
};

#endif
