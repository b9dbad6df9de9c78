#include "ui/canvas.h"

#include "ui/glyphs.h"

#include <math.h>

enum { LOWEST_EIGHTH = 0x2581 };

static const dt_cell blank = {.code = ' '};

size_t dt_canvas_size(int width, int height) {
    return sizeof(dt_canvas) + (size_t)width * (size_t)height * sizeof(dt_cell);
}

void dt_canvas_init(dt_canvas *canvas, int width, int height) {
    *canvas = (dt_canvas){width, height, dt_glyphs_unicode()};
    for (int i = 0; i < width * height; i++) canvas->cells[i] = blank;
}

static dt_cell *cell_at(dt_canvas *canvas, int x, int y) {
    bool inside = x >= 0 && x < canvas->width && y >= 0 && y < canvas->height;
    return inside ? &canvas->cells[y * canvas->width + x] : NULL;
}

/* Half of a wide character cannot be shown, so overwriting either half blanks the other. */
static void put(dt_canvas *canvas, int x, int y, dt_cell value) {
    dt_cell *cell = cell_at(canvas, x, y);
    if (!cell) return;
    if (!cell->code && x > 0) cell[-1] = blank;
    if (x + 1 < canvas->width && !cell[1].code) cell[1] = blank;
    *cell = value;
}

static void put_wide(dt_canvas *canvas, int x, int y, dt_cell value) {
    put(canvas, x + 1, y, blank);
    put(canvas, x, y, blank);
    dt_cell *left = cell_at(canvas, x, y), *right = cell_at(canvas, x + 1, y);
    if (!left || !right) return;
    *left = value;
    right->code = 0;
}

int dt_canvas_text(dt_canvas *canvas, int x, int y, const char *text, size_t n, uint8_t style) {
    dt_cell *last = NULL;
    for (size_t i = 0; i < n && x <= canvas->width;) {
        dt_glyph glyph = dt_glyph_read(text + i, n - i);
        dt_cell value = {.code = glyph.code, .style = style};
        if (glyph.width == 1) put(canvas, x, y, value);
        if (glyph.width == 2) put_wide(canvas, x, y, value);
        if (glyph.width)
            last = cell_at(canvas, x, y);
        else if (last)
            last->mark = glyph.code;
        x += glyph.width;
        i += glyph.bytes;
    }
    return x;
}

static void dot(dt_canvas *canvas, double x, double y, uint8_t style) {
    if (!(x >= 0 && x < canvas->width && y >= 0 && y < canvas->height)) return;
    int column = (int)(2 * x), row = (int)(4 * y);
    unsigned dots = canvas->cells[row / 4 * canvas->width + column / 2].dots;
    dots |= 1U << (2 * (row % 4) + column % 2);
    put(canvas, column / 2, row / 4, (dt_cell){.code = ' ', .dots = (uint8_t)dots, .style = style});
}

void dt_canvas_line(dt_canvas *canvas, const double from[2], const double to[2], uint8_t style) {
    const double size[2] = {canvas->width, canvas->height};
    const double run[2] = {to[0] - from[0], to[1] - from[1]};
    if (!isfinite(run[0]) || !isfinite(run[1])) return;
    /* Only the part from `enter` to `leave` is on the canvas (Liang and Barsky). */
    double enter = 0, leave = 1;
    for (int axis = 0; axis < 2; axis++) {
        if (run[axis] == 0) continue;
        double near = -from[axis] / run[axis], far = (size[axis] - from[axis]) / run[axis];
        enter = fmax(enter, fmin(near, far));
        leave = fmin(leave, fmax(near, far));
    }
    if (enter > leave) return;
    double length = (leave - enter) * fmax(2 * fabs(run[0]), 4 * fabs(run[1]));
    int steps = (int)ceil(fmin(length, 4.0 * DT_MAX_CANVAS_SIDE));
    for (int i = 0; i <= steps; i++) {
        double t = steps ? enter + (leave - enter) * i / steps : enter;
        dot(canvas, from[0] + t * run[0], from[1] + t * run[1], style);
    }
}

void dt_canvas_bar(dt_canvas *canvas, int x, int y, double height, uint8_t style) {
    if (!(height > 0)) return;
    long eighths = lround(fmax(1, 8 * fmin(height, DT_MAX_CANVAS_SIDE))); /* never invisible */
    for (; eighths > 0; eighths -= 8, y--) {
        uint32_t code = LOWEST_EIGHTH + (uint32_t)(eighths < 8 ? eighths - 1 : 7);
        put(canvas, x, y, (dt_cell){.code = code, .style = style});
    }
}

void dt_canvas_paste(dt_canvas *canvas, int x, int y, const dt_canvas *source) {
    const dt_cell *cell = source->cells;
    for (int row = 0; row < source->height; row++)
        for (int column = 0; column < source->width; column++, cell++) {
            if (column + 1 < source->width && !cell[1].code)
                put_wide(canvas, x + column, y + row, *cell);
            else if (cell->code)
                put(canvas, x + column, y + row, *cell);
        }
}

uint32_t dt_canvas_code(const dt_canvas *canvas, const dt_cell *cell) {
    if (canvas->unicode) return cell->dots ? dt_dots_braille(cell->dots) : cell->code;
    return (uint32_t)(cell->dots ? dt_dots_ascii(cell->dots) : dt_glyph_ascii(cell->code));
}
