#include "shell/editor.h"

#include "script/script.h"
#include "ui/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <readline/history.h>
#include <readline/readline.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Readline's callbacks carry no context, and a Lua error must not jump across them: they leave notes here. */
static struct {
    lua_State *L; /* whoever is feeding */
    int completer;
    bool embedded, editing;
    bool ended, listed;
    char *line; /* once ended; NULL at the end of input */
    char key[16];
} editor;

static void stop_editing(void) {
    if (!editor.editing) return;
    editor.editing = false;
    rl_callback_handler_remove();
    if (!editor.embedded) dt_terminal_return();
}

static void on_line(char *line) {
    editor.line = line;
    editor.ended = true;
    stop_editing();
}

static int on_key(int count, int last) {
    (void)count, (void)last;
    snprintf(editor.key, sizeof editor.key, "%.*s", rl_key_sequence_length, rl_executing_keyseq);
    return 0;
}

static void on_list(char **matches, int count, int longest) {
    (void)matches, (void)count, (void)longest;
    editor.listed = true;
}

static void draw_nothing(void) {}

/* From the list on top of the stack. */
static char *next_match(const char *word, int index) {
    (void)word;
    char *match =
        lua_rawgeti(editor.L, -1, index + 1) == LUA_TSTRING ? strdup(lua_tostring(editor.L, -1)) : NULL;
    lua_pop(editor.L, 1);
    return match;
}

static char **complete(const char *word, int start, int end) {
    lua_State *L = editor.L;
    rl_attempted_completion_over = 1;
    rl_completion_suppress_append = 1;
    lua_rawgeti(L, LUA_REGISTRYINDEX, editor.completer);
    lua_pushlstring(L, rl_line_buffer, (size_t)end);
    lua_pushinteger(L, start + 1);
    bool found = lua_pcall(L, 2, 1, 0) == LUA_OK && lua_istable(L, -1);
    char **matches = found ? rl_completion_matches(word, next_match) : NULL;
    lua_pop(L, 1);
    return matches;
}

/* open(completer): completer(line, first) lists what could replace the line from byte `first` on. */
static int open_editor(lua_State *L) {
    static char word_breaks[] = " \t\n\"'.:/=,;(){}[]+*%^#<>~&|";
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_settop(L, 1);
    editor.completer = luaL_ref(L, LUA_REGISTRYINDEX);
    rl_readline_name = "deadtime";
    rl_outstream = isatty(STDOUT_FILENO) ? stdout : stderr;
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_attempted_completion_function = complete;
    rl_completer_word_break_characters = word_breaks;
    rl_variable_bind("show-all-if-ambiguous", "on"); /* before inputrc, which has the last word */
    rl_initialize();
    using_history();
    return 0;
}

/* embed(keys): from now on Readline writes nothing, and reports these key sequences instead of editing. */
static int embed(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    FILE *nowhere = fopen("/dev/null", "we");
    if (!nowhere) dt_raise(L, "cannot open /dev/null: %s", strerror(errno));
    editor.embedded = true;
    rl_outstream = nowhere;
    rl_prep_term_function = NULL;
    rl_deprep_term_function = NULL;
    rl_redisplay_function = draw_nothing;
    rl_completion_display_matches_hook = on_list;
    Keymap maps[] = {emacs_standard_keymap, vi_insertion_keymap, vi_movement_keymap};
    for (lua_Integer i = 1; lua_rawgeti(L, 1, i) == LUA_TSTRING; i++, lua_pop(L, 1))
        for (size_t map = 0; map < DT_COUNT(maps); map++)
            rl_bind_keyseq_in_map(lua_tostring(L, -1), on_key, maps[map]);
    return 0;
}

static int cancel(lua_State *L) {
    (void)L;
    if (!editor.editing) return 0;
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_clear_pending_input();
    rl_replace_line("", 1);
    stop_editing();
    return 0;
}

/* prompt(text) starts a line, or relabels the one being edited. */
static int prompt(lua_State *L) {
    const char *text = luaL_checkstring(L, 1);
    if (editor.editing) {
        if (rl_display_prompt == rl_prompt) rl_set_prompt(text); /* unless a search has borrowed it */
        return 0;
    }
    if (!editor.embedded) dt_terminal_borrow(fileno(rl_outstream));
    editor.editing = true;
    rl_callback_handler_install(text, on_line);
    if (editor.embedded) return 0;
    const char *paste = rl_variable_value("enable-bracketed-paste");
    bool bracketed = paste && strcmp(paste, "on") == 0;
    dt_terminal_guard(bracketed ? "\033[?2004h" : "", bracketed ? "\033[?2004l" : "");
    return 0;
}

/* feed() reads what is waiting. It returns "line" and its text, "end", "key" and its codes, "list" when
 * completions should be shown, or nothing. */
static int feed(lua_State *L) {
    if (!editor.editing) return 0;
    editor.L = L;
    editor.ended = editor.listed = false;
    editor.key[0] = '\0';
    rl_callback_read_char();
    if (editor.ended) {
        lua_pushstring(L, editor.line ? "line" : "end");
        lua_pushstring(L, editor.line);
        free(editor.line);
        editor.line = NULL;
        return 2;
    }
    if (!editor.key[0] && !editor.listed) return 0;
    lua_pushstring(L, editor.listed ? "list" : "key");
    lua_pushstring(L, editor.key);
    return 2;
}

/* read_byte() bypasses Readline, for a panel that has the keys. nil at the end of input. */
static int read_byte(lua_State *L) {
    char byte;
    ssize_t n = read(STDIN_FILENO, &byte, 1);
    if (n == 0 || (n < 0 && errno != EINTR)) return 0;
    lua_pushlstring(L, &byte, n > 0);
    return 1;
}

/* state() returns the prompt, the text and the number of bytes before the cursor. */
static int state(lua_State *L) {
    lua_pushstring(L, editor.editing && rl_display_prompt ? rl_display_prompt : "");
    lua_pushlstring(L, rl_line_buffer, editor.editing ? (size_t)rl_end : 0);
    lua_pushinteger(L, editor.editing ? rl_point : 0);
    return 3;
}

/* insert(text) types it at the cursor. */
static int insert(lua_State *L) {
    if (editor.editing) rl_insert_text(luaL_checkstring(L, 1));
    return 0;
}

/* hide() clears the plain prompt's line, so that something else can be printed before redraw(). */
static int hide(lua_State *L) {
    (void)L;
    if (!editor.editing) return 0;
    rl_clear_visible_line();
    fflush(rl_outstream);
    return 0;
}

static int redraw(lua_State *L) {
    (void)L;
    if (editor.editing) rl_forced_update_display();
    return 0;
}

/* Redraws the plain prompt if it was resized or suspended. */
static int follow_terminal(lua_State *L) {
    int columns, rows, known_columns, known_rows;
    rl_get_screen_size(&known_rows, &known_columns);
    if (dt_terminal_size(STDIN_FILENO, &columns, &rows) &&
        abs(columns - known_columns) + abs(rows - known_rows))
        rl_resize_terminal();
    return dt_terminal_resumed() ? redraw(L) : 0;
}

static int remember(lua_State *L) {
    add_history(luaL_checkstring(L, 1));
    using_history();
    return 0;
}

/* create_private(path) makes a file that only the user can read, and the folders above it. */
static int create_private(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        mkdir(lua_pushlstring(L, path, (size_t)(slash - path)), S_IRWXU);
        lua_pop(L, 1);
    }
    int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    return luaL_fileresult(L, fd >= 0 && close(fd) == 0, path);
}

int dt_open_editor(lua_State *L) {
    static const luaL_Reg functions[] = {{"open", open_editor},
                                         {"embed", embed},
                                         {"prompt", prompt},
                                         {"cancel", cancel},
                                         {"feed", feed},
                                         {"read_byte", read_byte},
                                         {"state", state},
                                         {"insert", insert},
                                         {"hide", hide},
                                         {"redraw", redraw},
                                         {"follow_terminal", follow_terminal},
                                         {"remember", remember},
                                         {"create_private", create_private},
                                         {0}};
    luaL_newlib(L, functions);
    return 1;
}
