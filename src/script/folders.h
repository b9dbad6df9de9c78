#ifndef DT_SCRIPT_FOLDERS_H
#define DT_SCRIPT_FOLDERS_H

/* The folder of the compiled plugins that come with the program; "" if none have been built. */
const char *dt_library_directory(void);

#endif
