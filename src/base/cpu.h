/* Which vector kernels run, and on how many cores. */
#ifndef DT_BASE_CPU_H
#define DT_BASE_CPU_H

#include "base/error.h"

enum { DT_MAX_LANES = 16 };

/* Caps the instruction set at "scalar", "avx2" or "avx512"; NULL or "" lifts the cap. */
bool dt_cpu_limit(const char *name, dt_error *error);
const char *dt_cpu_name(void);
/* 32-bit lanes of the widest kernels in use: 16, 8 or 4. */
unsigned dt_cpu_lanes(void);
/* The cores that this process may run on. */
unsigned dt_cpu_cores(void);

/* Kernels run with denormals flushed to zero on every instruction set. Returns the mode to restore. */
unsigned long dt_cpu_flush_denormals(void);
void dt_cpu_restore_denormals(unsigned long mode);

/* Seconds on a monotonic clock. */
double dt_now(void);

#endif
