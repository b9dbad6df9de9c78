/* Signals only raise flags and arm a Lua hook, so that Lua runs at full speed until one arrives. */
#ifndef DT_SHELL_SIGNALS_H
#define DT_SHELL_SIGNALS_H

#include <lua.h>
#include <signal.h>
#include <stdbool.h>

/* Sent by another thread to say that there is something new to show. */
#define DT_SIGNAL_NEWS SIGURG

/* Handles Ctrl-C and broken pipes, and follows L into its coroutines. */
void dt_signals_start(lua_State *L);
/* Call before closing the state. */
void dt_signals_stop(void);

/* Sleeps until `fd` can be read, which it returns, or a signal arrives, or the time is up. A negative `fd` or
 * `seconds` means none. */
bool dt_signals_wait(int fd, double seconds);

/* The module "deadtime.signals". */
int dt_open_signals(lua_State *L);

#endif
