#include "base/interrupt.h"

atomic_bool dt_interrupt_flag;
