#include "base/arena.h"

enum { ALIGNMENT = 64 };

void *dt_arena_take(dt_arena *arena, size_t bytes) {
    void *start = arena->memory ? arena->memory + arena->used : NULL;
    arena->used += (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return start;
}
