/* Collects whatever the process and its children write to standard output and standard error, so that it
 * lands in the transcript and not across the screen. */
#ifndef DT_UI_CAPTURE_H
#define DT_UI_CAPTURE_H

#include "base/error.h"

#include <signal.h>

/* The thread that started the capture gets this signal when there is output to take. */
#define DT_SIGNAL_OUTPUT SIGURG

/* The most that is kept between two takes: the newest. */
enum { DT_CAPTURE_BYTES = 1 << 20 };

bool dt_capture_start(dt_error *error);
/* Moves all that was written so far into a buffer of DT_CAPTURE_BYTES, and returns its length. */
size_t dt_capture_take(char *buffer);
/* Restores both streams, and writes to standard output what was never taken. */
void dt_capture_stop(void);

#endif
