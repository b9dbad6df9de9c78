/* A file NAME_test.c, listed under `unit_sources` in Makefile.am, defines dt_NAME_test to add its tests. */
#ifndef DT_TESTS_SUITES_H
#define DT_TESTS_SUITES_H

#include <check.h>

#define DT_ENTRY(name) void dt_##name(TCase *tests);
#include "unit_list.h"
#undef DT_ENTRY

#endif
