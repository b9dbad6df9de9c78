/* Every file in this folder is compiled once per width: 16 lanes (AVX-512), 8 (AVX2), 4 (portable) and 1.
 * It defines one table of functions, `DT_KERNELS(name) = {...}`, which its header declares with
 * DT_DECLARE_KERNELS(name). Callers get a table with name_for(lanes): the batch's lanes for a kernel that
 * works across frames, dt_cpu_lanes() for one that works across states. */
#ifndef DT_KERNELS_VARIANTS_H
#define DT_KERNELS_VARIANTS_H

#ifdef __x86_64__
#define DT_VARIANTS(name) name##_16, name##_8, name##_4, name##_1
#define DT_WIDE_VARIANT(name, lanes) ((lanes) == 16 ? &name##_16 : &name##_8)
#else
#define DT_VARIANTS(name) name##_4, name##_1
#define DT_WIDE_VARIANT(name, lanes) (&name##_4)
#endif

#define DT_DECLARE_KERNELS(name)                                                                             \
    static inline const name *name##_for(unsigned lanes) {                                                   \
        extern const name DT_VARIANTS(name);                                                                 \
        return lanes == 1 ? &name##_1 : lanes == 4 ? &name##_4 : DT_WIDE_VARIANT(name, lanes);               \
    }                                                                                                        \
    struct name##_declared

#define DT_JOIN_(name, lanes) name##_##lanes
#define DT_JOIN(name, lanes) DT_JOIN_(name, lanes)
#define DT_KERNELS(name) const name DT_JOIN(name, DT_LANES)

#endif
