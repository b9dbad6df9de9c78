/* Puts the terminal back as it was found on every way out: exit, a fatal signal, or Ctrl-Z. */
#ifndef DT_UI_TERMINAL_H
#define DT_UI_TERMINAL_H

#include <stdbool.h>

/* Remembers the terminal's modes, standard error and where to write. Call it before changing any. */
void dt_terminal_borrow(int output_fd);
/* From now on `leave` is written on the way out, and `enter` on the way back from Ctrl-Z. */
void dt_terminal_guard(const char *enter, const char *leave);
/* Restores the modes and writes `leave`, if guarded. */
void dt_terminal_return(void);

/* True once after each return from Ctrl-Z. */
bool dt_terminal_resumed(void);

/* False if `fd` is no terminal, or one that does not know. */
bool dt_terminal_size(int fd, int *columns, int *rows);

#endif
