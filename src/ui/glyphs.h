/* UTF-8 text as terminal cells, and what stands in for each character where there is only ASCII. */
#ifndef DT_UI_GLYPHS_H
#define DT_UI_GLYPHS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t code;
    unsigned bytes;
    int width; /* 0 for a combining mark, 1 or 2 */
} dt_glyph;

/* Whether the locale's characters are UTF-8. */
bool dt_glyphs_unicode(void);

/* The first character of `n` > 0 bytes. Control characters and broken sequences become a visible mark. */
dt_glyph dt_glyph_read(const char *text, size_t n);

char dt_glyph_ascii(uint32_t code);

/* A cell holds 2 x 4 dots: bit 2 * row + column, from the top left. */
uint32_t dt_dots_braille(unsigned dots);
char dt_dots_ascii(unsigned dots);

#endif
