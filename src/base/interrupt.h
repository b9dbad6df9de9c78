/* Ctrl-C raises this flag. It stays up until the prompt returns, so that pcall cannot swallow it. */
#ifndef DT_BASE_INTERRUPT_H
#define DT_BASE_INTERRUPT_H

#include <stdatomic.h>
#include <stdbool.h>

extern atomic_bool dt_interrupt_flag;

/* Long loops on the main thread poll this, and fail with the message "interrupted". */
static inline bool dt_interrupted(void) { return atomic_load(&dt_interrupt_flag); }

#endif
