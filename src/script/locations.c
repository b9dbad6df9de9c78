#include "locations.h"
#include "script/script.h"

const char *dt_data_directory(void) { return DT_SOURCE_DIRECTORY; }
