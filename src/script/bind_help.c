/* Lets help and suggestions use the words and the measure that error messages use. */
#include "script/script.h"

/* core.param_rule{param} -> "an integer from 2 to 65536" */
static int param_rule(lua_State *L) {
    const dt_param *param = dt_check_params(L, 1);
    luaL_argcheck(L, param->name, 1, "no parameter");
    dt_text text = {0};
    dt_param_write_rule(param, &text);
    dt_value rule = dt_string(dt_text_string(&text));
    dt_text_free(&text);
    dt_push_owned_value(L, rule);
    return 1;
}

static int edit_distance(lua_State *L) {
    size_t distance = dt_edit_distance(luaL_checkstring(L, 1), luaL_checkstring(L, 2));
    lua_pushinteger(L, distance < LUA_MAXINTEGER ? (lua_Integer)distance : LUA_MAXINTEGER);
    return 1;
}

void dt_bind_help(lua_State *L) {
    static const luaL_Reg functions[] = {{"param_rule", param_rule}, {"edit_distance", edit_distance}, {0}};
    luaL_setfuncs(L, functions, 0);
}
