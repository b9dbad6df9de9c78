/* Signals only raise flags and arm a Lua hook, so that Lua runs at full speed until one arrives. */
#ifndef DT_SHELL_SIGNALS_H
#define DT_SHELL_SIGNALS_H

#include <lua.h>

/* Handles Ctrl-C and broken pipes, and follows L into its coroutines. */
void dt_signals_start(lua_State *L);
/* Call before closing the state. */
void dt_signals_stop(void);

/* The module "deadtime.signals". */
int dt_open_signals(lua_State *L);

#endif
