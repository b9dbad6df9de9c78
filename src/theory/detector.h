/* Blocking and timing jitter in a photon counter. Times are in slots, and rates in photons per slot. */
#ifndef DT_THEORY_DETECTOR_H
#define DT_THEORY_DETECTOR_H

#include <stdbool.h>

/* One pixel is blind for `time` after each photon that it counts or, if paralyzable, that reaches it. */
typedef struct {
    double time;
    bool paralyzable;
} dt_blocking;

/* In steady light: the share of the time that the pixel can count, and the mean blind time after a count. */
double dt_blocking_live_share(dt_blocking blocking, double rate);
double dt_blocking_recovery(dt_blocking blocking, double rate);

/* The mean count in one slot of a pixel that is ready when the slot starts. */
double dt_blocking_first_slot(dt_blocking blocking, double rate);

/* Of photons spread evenly over a slot, the share that normal jitter moves `offset` slots. */
double dt_jitter_share(double deviation, int offset);

#endif
