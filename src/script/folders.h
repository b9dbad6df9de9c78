/* Where compiled files are; script.h has dt_data_directory. */
#ifndef DT_SCRIPT_FOLDERS_H
#define DT_SCRIPT_FOLDERS_H

/* The folder of the program's own modules, such as the one for MPI. */
const char *dt_library_directory(void);
/* The folder of compiled plugins; "" if there is none. */
const char *dt_plugin_directory(void);

#endif
