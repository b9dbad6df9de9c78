/* Canvases for Lua, where cells count from 1 and a whole number is the middle of its cell. */
#include "ui/canvas.h"

#include "script/script.h"
#include "ui/glyphs.h"

#include <math.h>
#include <string.h>

#define CANVAS "dt.canvas"

dt_canvas *dt_check_canvas(lua_State *L, int index) { return luaL_checkudata(L, index, CANVAS); }

static uint8_t check_style(lua_State *L, int index) {
#define NAME(name, ...) #name,
    static const char *const names[] = {DT_STYLES(NAME) NULL};
#undef NAME
    return (uint8_t)luaL_checkoption(L, index, "plain", names);
}

/* The nearest cell. Anything far outside, NaN included, becomes something that is clipped without overflow.
 */
static int check_cell(lua_State *L, int index) {
    return (int)floor(fmax(-1e6, fmin(luaL_checknumber(L, index) - 0.5, 1e6)));
}

static int new_canvas(lua_State *L) {
    int width = (int)dt_check_integer(L, 1, "width", 0, DT_MAX_CANVAS_SIDE);
    int height = (int)dt_check_integer(L, 2, "height", 0, DT_MAX_CANVAS_SIDE);
    dt_canvas_init(lua_newuserdatauv(L, dt_canvas_size(width, height), 0), width, height);
    luaL_setmetatable(L, CANVAS);
    return 1;
}

/* canvas:text(x, y, text, style) returns the column after it. */
static int draw_text(lua_State *L) {
    size_t n;
    const char *text = luaL_checklstring(L, 4, &n);
    int after =
        dt_canvas_text(dt_check_canvas(L, 1), check_cell(L, 2), check_cell(L, 3), text, n, check_style(L, 5));
    lua_pushinteger(L, after + 1);
    return 1;
}

/* canvas:line(x1, y1, x2, y2, style) */
static int draw_line(lua_State *L) {
    double ends[4];
    for (int i = 0; i < 4; i++) ends[i] = luaL_checknumber(L, 2 + i) - 0.5;
    dt_canvas_line(dt_check_canvas(L, 1), ends, ends + 2, check_style(L, 6));
    return 0;
}

/* canvas:dot(x, y, style) */
static int draw_dot(lua_State *L) {
    const double at[2] = {luaL_checknumber(L, 2) - 0.5, luaL_checknumber(L, 3) - 0.5};
    dt_canvas_line(dt_check_canvas(L, 1), at, at, check_style(L, 4));
    return 0;
}

/* canvas:bar(x, bottom, height, style) */
static int draw_bar(lua_State *L) {
    dt_canvas_bar(dt_check_canvas(L, 1), check_cell(L, 2), check_cell(L, 3), luaL_checknumber(L, 4),
                  check_style(L, 5));
    return 0;
}

/* canvas:paste(x, y, other) */
static int paste(lua_State *L) {
    dt_canvas_paste(dt_check_canvas(L, 1), check_cell(L, 2), check_cell(L, 3), dt_check_canvas(L, 4));
    return 0;
}

static void add_character(lua_State *L, luaL_Buffer *text, uint32_t code) {
    if (!code) return;
    lua_pushfstring(L, "%U", (long)code);
    luaL_addvalue(text);
}

static int to_string(lua_State *L) {
    const dt_canvas *canvas = dt_check_canvas(L, 1);
    const dt_cell *cell = canvas->cells;
    luaL_Buffer text;
    luaL_buffinit(L, &text);
    for (int y = 0; y < canvas->height; y++) {
        if (y) luaL_addchar(&text, '\n');
        for (int x = 0; x < canvas->width; x++, cell++) {
            add_character(L, &text, dt_canvas_code(canvas, cell));
            add_character(L, &text, cell->mark);
        }
        while (luaL_bufflen(&text) && luaL_buffaddr(&text)[luaL_bufflen(&text) - 1] == ' ')
            luaL_buffsub(&text, 1);
    }
    luaL_pushresult(&text);
    return 1;
}

static int get_field(lua_State *L) {
    const dt_canvas *canvas = dt_check_canvas(L, 1);
    const char *name = luaL_checkstring(L, 2);
    if (strcmp(name, "width") == 0)
        lua_pushinteger(L, canvas->width);
    else if (strcmp(name, "height") == 0)
        lua_pushinteger(L, canvas->height);
    else
        lua_rawget(L, lua_upvalueindex(1));
    return 1;
}

/* fit(text, columns, first) returns how many bytes, from the first, fit in the columns, and how many columns
 * they take. */
static int fit(lua_State *L) {
    size_t n;
    const char *text = luaL_checklstring(L, 1, &n);
    lua_Integer room = luaL_optinteger(L, 2, LUA_MAXINTEGER), columns = 0;
    size_t first = (size_t)luaL_optinteger(L, 3, 1) - 1, end = first;
    while (end < n) {
        dt_glyph glyph = dt_glyph_read(text + end, n - end);
        if (columns + glyph.width > room) break;
        columns += glyph.width;
        end += glyph.bytes;
    }
    lua_pushinteger(L, (lua_Integer)(end - first));
    lua_pushinteger(L, columns);
    return 2;
}

int dt_open_canvas(lua_State *L) {
    static const luaL_Reg methods[] = {{"text", draw_text}, {"line", draw_line}, {"dot", draw_dot},
                                       {"bar", draw_bar},   {"paste", paste},    {0}};
    static const luaL_Reg functions[] = {{"new", new_canvas}, {"fit", fit}, {0}};
    luaL_newmetatable(L, CANVAS);
    luaL_newlib(L, methods);
    lua_pushcclosure(L, get_field, 1);
    lua_setfield(L, -2, "__index");
    lua_pushcfunction(L, to_string);
    lua_setfield(L, -2, "__tostring");
    luaL_newlib(L, functions);
    return 1;
}
