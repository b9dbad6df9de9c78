#include "base/arena.h"

void *dt_arena_take(dt_arena *arena, size_t bytes) {
    void *start = arena->memory ? arena->memory + arena->used : NULL;
    arena->used += dt_aligned_size(bytes);
    return start;
}
