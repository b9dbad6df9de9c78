#include "base/cpu.h"

#include <sched.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const struct {
    const char *name;
    unsigned lanes;
} levels[] = {{"scalar", 4}, {"avx2", 8}, {"avx512", 16}};

static atomic_size_t cap = DT_COUNT(levels) - 1;

static size_t level_in_use(void) {
    size_t level = 0;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) level = 1;
    if (level && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        level = 2;
#endif
    size_t most = cap;
    return level < most ? level : most;
}

bool dt_cpu_limit(const char *name, dt_error *error) {
    if (!name || !*name) name = levels[DT_COUNT(levels) - 1].name;
    for (size_t level = 0; level < DT_COUNT(levels); level++)
        if (strcmp(name, levels[level].name) == 0) {
            cap = level;
            return true;
        }
    return dt_fail(error, "DEADTIME_CPU must be scalar, avx2 or avx512, got \"%.60s\"", name);
}

const char *dt_cpu_name(void) { return levels[level_in_use()].name; }
unsigned dt_cpu_lanes(void) { return levels[level_in_use()].lanes; }

unsigned dt_cpu_cores(void) {
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return (unsigned)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (unsigned)online : 1;
}

#if defined __x86_64__
enum { FLUSH_BITS = 0x8040 }; /* MXCSR: flush to zero, denormals are zero */
static unsigned long float_mode(void) { return __builtin_ia32_stmxcsr(); }
void dt_cpu_restore_denormals(unsigned long mode) { __builtin_ia32_ldmxcsr((unsigned)mode); }
#elif defined __aarch64__
enum { FLUSH_BITS = 1 << 24 }; /* FPCR.FZ */
static unsigned long float_mode(void) {
    unsigned long mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
void dt_cpu_restore_denormals(unsigned long mode) { __asm__ volatile("msr fpcr, %0" : : "r"(mode)); }
#else
enum { FLUSH_BITS = 0 };
static unsigned long float_mode(void) { return 0; }
void dt_cpu_restore_denormals(unsigned long mode) { (void)mode; }
#endif

unsigned long dt_cpu_flush_denormals(void) {
    unsigned long mode = float_mode();
    dt_cpu_restore_denormals(mode | FLUSH_BITS);
    return mode;
}

double dt_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
