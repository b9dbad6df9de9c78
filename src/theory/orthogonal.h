/* Error rates and capacities of equally likely orthogonal signals in Gaussian noise.
 *
 * `snr` is the pulse's amplitude over the noise's standard deviation, from 0 to INFINITY, and `order` is at
 * least 1. Any thread may call these. */
#ifndef DT_THEORY_ORTHOGONAL_H
#define DT_THEORY_ORTHOGONAL_H

#include <stdbool.h>
#include <stddef.h>

/* The chance that the largest of `order` slots is not the pulsed one, to 12 digits until it underflows. */
double dt_orthogonal_error(size_t order, double snr);

/* Bits per symbol, when the receiver keeps every slot's value or, if `hard`, only which was largest. */
double dt_orthogonal_capacity(size_t order, double snr, bool hard);

/* Bits per symbol of the signals +1 and -1. */
double dt_antipodal_capacity(double snr, bool hard);

/* Bits per symbol of a channel that erases a symbol with chance `erased`, and with chance `wrong` turns it
 * into one of the others, each as likely. */
double dt_symmetric_capacity(size_t order, double wrong, double erased);

#endif
