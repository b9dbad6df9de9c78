/* GNU Readline, fed one character at a time so that sweeps and panels go on while a line is typed. In the
 * workbench it is "embedded": it edits, and the workbench draws. */
#ifndef DT_SHELL_EDITOR_H
#define DT_SHELL_EDITOR_H

#include <lua.h>

/* The module "deadtime.editor". */
int dt_open_editor(lua_State *L);

#endif
