/* The full screen: shows one canvas at a time through ncurses. It never reads the keyboard. */
#ifndef DT_UI_SCREEN_H
#define DT_UI_SCREEN_H

#include <lua.h>

/* The module "deadtime.screen". */
int dt_open_screen(lua_State *L);

#endif
