/* Shares one block of memory among several arrays. With no block it only measures, so one function can both
 * size a stage's scratch and lay it out. */
#ifndef DT_BASE_ARENA_H
#define DT_BASE_ARENA_H

#include <stddef.h>

/* Rounds up to whole cache lines, which align any vector. */
static inline size_t dt_aligned_size(size_t bytes) { return (bytes + 63) / 64 * 64; }

typedef struct {
    char *memory;
    size_t used;
} dt_arena;

/* Aligned for any vector, if the block is. NULL while measuring. */
void *dt_arena_take(dt_arena *arena, size_t bytes);

#endif
