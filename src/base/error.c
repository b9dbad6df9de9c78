#include "base/error.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

void dt_error_set(dt_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void dt_error_within(dt_error *error, const char *context) {
    dt_error cause = *error;
    dt_error_set(error, "%s: %s", context, cause.text);
}

void *dt_allocate(size_t count, size_t size, dt_error *error) {
    size_t bytes = 0;
    void *memory = NULL;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes < SIZE_MAX / 2)
        memory = aligned_alloc(CACHE_LINE, (bytes / CACHE_LINE + 1) * CACHE_LINE);
    if (!memory) {
        dt_error_set(error, "out of memory: %.0f MB more are needed", (double)count * (double)size / 1e6);
        return NULL;
    }
    return memset(memory, 0, bytes);
}
