/* Finds the program's files: where it was built or where it was installed, even after a move. */
#include "locations.h"
#include "config.h"
#include "script/folders.h"
#include "script/script.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char library_mark[] = "lua/deadtime/init.lua";
static char data[PATH_MAX], library[PATH_MAX], plugins[PATH_MAX];
static pthread_once_t located = PTHREAD_ONCE_INIT;

/* Sets `found` to base/folder without links, if that holds `mark`. */
static bool try_folder(char *found, const char *base, const char *folder, const char *mark) {
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s/%s", base, folder, mark);
    if (!*base || access(path, F_OK) != 0) return false;
    snprintf(path, sizeof path, "%s/%s", base, folder);
    return realpath(path, found) != NULL;
}

static bool find_uninstalled(const char *home) {
    char build[PATH_MAX];
    if (!try_folder(build, home, ".", "config.status") && !try_folder(build, home, "..", "locations.h"))
        return false;
    try_folder(library, build, LT_OBJDIR, ".");
    try_folder(plugins, build, "plugins/" LT_OBJDIR, ".");
    return try_folder(data, build, ".", library_mark) || try_folder(data, build, "..", library_mark) ||
           try_folder(data, DT_SOURCE_DIRECTORY, ".", library_mark);
}

static void locate(void) {
    char home[PATH_MAX] = {0};
    if (readlink("/proc/self/exe", home, sizeof home - 1) > 0 && strrchr(home, '/'))
        *strrchr(home, '/') = '\0';
    if (find_uninstalled(home)) return;
    if (!try_folder(library, home, "../lib/" PACKAGE, "."))
        snprintf(library, PATH_MAX, "%s", DT_LIBRARY_DIRECTORY);
    try_folder(plugins, library, "plugins", ".");
    if (!try_folder(data, home, "../share/" PACKAGE, library_mark) &&
        !try_folder(data, DT_DATA_DIRECTORY, ".", library_mark) &&
        !try_folder(data, DT_SOURCE_DIRECTORY, ".", library_mark))
        snprintf(data, PATH_MAX, "%s", DT_DATA_DIRECTORY);
}

const char *dt_data_directory(void) {
    pthread_once(&located, locate);
    return data;
}

const char *dt_library_directory(void) {
    pthread_once(&located, locate);
    return library;
}

const char *dt_plugin_directory(void) {
    pthread_once(&located, locate);
    return plugins;
}
