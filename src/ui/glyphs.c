#include "ui/glyphs.h"

#include <langinfo.h>
#include <string.h>
#include <wchar.h>

enum { REPLACEMENT = 0xFFFD, BRAILLE = 0x2800 };

bool dt_glyphs_unicode(void) { return strcmp(nl_langinfo(CODESET), "UTF-8") == 0; }

static dt_glyph decode(const unsigned char *byte, size_t n) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const dt_glyph broken = {REPLACEMENT, 1, 1};
    unsigned length = byte[0] >= 0xF0 ? 4 : byte[0] >= 0xE0 ? 3 : 2;
    if (byte[0] < 0xC0 || byte[0] > 0xF4 || length > n) return broken;
    uint32_t code = byte[0] & (0x7FU >> length);
    for (unsigned i = 1; i < length; i++) {
        if ((byte[i] & 0xC0) != 0x80) return broken;
        code = code << 6 | (byte[i] & 0x3FU);
    }
    return code < least[length] ? broken : (dt_glyph){code, length, 1};
}

dt_glyph dt_glyph_read(const char *text, size_t n) {
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0x80) return (dt_glyph){byte[0] < ' ' || byte[0] == 0x7F ? REPLACEMENT : byte[0], 1, 1};
    dt_glyph glyph = decode(byte, n);
    int width = wcwidth((wchar_t)glyph.code);
    if (width >= 0)
        glyph.width = width;
    else if (dt_glyphs_unicode())
        glyph.code = REPLACEMENT;
    return glyph;
}

char dt_glyph_ascii(uint32_t code) {
    static const wchar_t drawn[] = L"─━│┊╎┌┐└┘├┤┬┴┼█▇▆▅▄▃▂▁░●•○◆▲■▼×✚·…←→↑↓↔≥≤";
    static const char plain[] = "-=|::+++++++++#####___-**o%^#vx+.~<>^v=><";
    _Static_assert(sizeof drawn / sizeof *drawn == sizeof plain, "one stand-in for each character");
    if (code < 0x80) return (char)code;
    const wchar_t *found = wcschr(drawn, (wchar_t)code);
    return (char)(found ? plain[found - drawn] : '?');
}

uint32_t dt_dots_braille(unsigned dots) {
    static const uint8_t braille_bit[8] = {0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80};
    uint32_t code = BRAILLE;
    for (unsigned i = 0; i < 8; i++)
        if (dots >> i & 1) code |= braille_bit[i];
    return code;
}

char dt_dots_ascii(unsigned dots) {
    enum { TOP = 0x03, BOTTOM = 0xC0, UPPER_LEFT = 0x05, UPPER_RIGHT = 0x0A, LOWER_LEFT = 0x50 };
    enum { LOWER_RIGHT = 0xA0, UPPER = UPPER_LEFT | UPPER_RIGHT, LOWER = LOWER_LEFT | LOWER_RIGHT };
    if (!(dots & LOWER)) return dots & TOP ? '\'' : '-';
    if (!(dots & UPPER)) return dots & BOTTOM ? '.' : '-';
    if (!(dots & (TOP | BOTTOM))) return '-';
    if (!(dots & UPPER_RIGHT) && dots & LOWER_RIGHT) return '\\';
    if (!(dots & UPPER_LEFT) && dots & LOWER_LEFT) return '/';
    return dots & UPPER_LEFT && !(dots & LOWER_LEFT) ? '\\' : '|';
}
