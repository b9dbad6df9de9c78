/* Runs a stage of the plugin ABI through the engine's plain callbacks. */
#ifndef DT_STAGES_PLUGIN_STAGE_H
#define DT_STAGES_PLUGIN_STAGE_H

#include "stages/traits.h"

/* One block for free(), which points into `stage`. NULL if the description is faulty. */
dt_stage_type *dt_plugin_stage_adapt(const dt_plugin_stage *stage, dt_error *error);

#endif
