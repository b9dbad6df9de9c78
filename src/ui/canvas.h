/* A grid of styled characters. Panels draw on one without knowing whether a terminal will show it.
 * Cells count from 0 at the top left, and whatever falls outside is clipped. */
#ifndef DT_UI_CANVAS_H
#define DT_UI_CANVAS_H

#include <lua.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { DT_MAX_CANVAS_SIDE = 2000 };

/* X(name, colour, attributes with colour, attributes without) */
#define DT_STYLES(X)                                                                                         \
    X(plain, -1, A_NORMAL, A_NORMAL)                                                                         \
    X(dim, -1, A_DIM, A_DIM)                                                                                 \
    X(bold, -1, A_BOLD, A_BOLD)                                                                              \
    X(reverse, -1, A_REVERSE, A_REVERSE)                                                                     \
    X(accent, COLOR_CYAN, A_NORMAL, A_NORMAL)                                                                \
    X(heading, COLOR_CYAN, A_BOLD, A_BOLD)                                                                   \
    X(key, COLOR_CYAN, A_REVERSE, A_REVERSE)                                                                 \
    X(good, COLOR_GREEN, A_NORMAL, A_NORMAL)                                                                 \
    X(note, COLOR_YELLOW, A_NORMAL, A_NORMAL)                                                                \
    X(error, COLOR_RED, A_BOLD, A_BOLD)                                                                      \
    X(series1, COLOR_CYAN, A_NORMAL, A_NORMAL)                                                               \
    X(series2, COLOR_YELLOW, A_NORMAL, A_NORMAL)                                                             \
    X(series3, COLOR_MAGENTA, A_NORMAL, A_NORMAL)                                                            \
    X(series4, COLOR_GREEN, A_NORMAL, A_NORMAL)                                                              \
    X(series5, COLOR_RED, A_NORMAL, A_NORMAL)                                                                \
    X(series6, COLOR_BLUE, A_BOLD, A_NORMAL)

typedef struct {
    uint32_t code; /* 0: the right half of a wide character */
    uint32_t mark; /* a combining character, or 0 */
    uint8_t dots;  /* if any, they are shown in place of `code` */
    uint8_t style;
} dt_cell;

typedef struct {
    int width, height;
    bool unicode;
    dt_cell cells[];
} dt_canvas;

size_t dt_canvas_size(int width, int height);
void dt_canvas_init(dt_canvas *canvas, int width, int height);

/* Returns the column after the text. */
int dt_canvas_text(dt_canvas *canvas, int x, int y, const char *text, size_t n, uint8_t style);
/* Of dots, between positions in cells: cell (0, 0) spans 0 to 1 both ways. */
void dt_canvas_line(dt_canvas *canvas, const double from[2], const double to[2], uint8_t style);
/* Rises from the bottom of cell (x, y), in eighths of a cell. */
void dt_canvas_bar(dt_canvas *canvas, int x, int y, double height, uint8_t style);
void dt_canvas_paste(dt_canvas *canvas, int x, int y, const dt_canvas *source);

/* The character to show for a cell. */
uint32_t dt_canvas_code(const dt_canvas *canvas, const dt_cell *cell);

dt_canvas *dt_check_canvas(lua_State *L, int index);
/* The module "deadtime.canvas". */
int dt_open_canvas(lua_State *L);

#endif
