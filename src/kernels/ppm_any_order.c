/* Soft output for the orders that have no copy of their own. Unrolling loops of unknown length would only
 * make it slow to compile. */
#ifndef DT_COMPACT_KERNELS
#define DT_COMPACT_KERNELS
#endif
#include "kernels/ppm_soft.h"

void SOFT_OF_ANY_ORDER(const dt_ppm_frame *frame, const float *slots, const float *prior, float *extrinsic) {
    if (frame->bits < 1 || frame->bits > DT_MAX_PPM_BITS) __builtin_unreachable();
    soft_of_size(frame, frame->bits, slots, prior, extrinsic);
}
