ACLOCAL_AMFLAGS = -I m4
ARFLAGS = cr

# Sources -------------------------------------------------------------------------------------------------------

# Compiled once for each vector width.
kernel_sources =

# Each defines dt_NAME_stage.
stage_sources =

# The rest of the engine: nothing here knows Lua or a terminal.
engine_sources = \
	src/base/bits.c \
	src/base/cpu.c \
	src/base/error.c \
	src/base/interrupt.c \
	src/base/params.c \
	src/base/random.c \
	src/base/text.c \
	src/base/value.c

# Each defines dt_bind_NAME.
binding_sources =

script_sources =

shell_sources =

# Each defines dt_NAME_test.
unit_sources = \
	tests/unit/random_test.c

# Each defines dt_NAME_check.
kernel_check_sources = \
	tests/kernels/noise_check.c \
	tests/kernels/soft_output_check.c

lua_tests =

# Flags ---------------------------------------------------------------------------------------------------------

warnings = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	-Wformat=2 -Wundef -Wcast-qual -Wwrite-strings -Wno-overlength-strings
if STRICT
warnings += -Werror
endif

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src $(LUA_CFLAGS) $(GSL_CFLAGS) $(GMP_CFLAGS)
# Counts repeat across processors only if no multiply and add are fused.
language = -std=c11 -pthread -ffp-contract=off -fno-math-errno
AM_CFLAGS = $(language) $(warnings)

# Libraries and programs ----------------------------------------------------------------------------------------

kernel_libraries = libkernels1.a libkernels4.a
libkernels1_a_SOURCES = $(kernel_sources)
libkernels1_a_CFLAGS = $(AM_CFLAGS) -DDT_LANES=1
libkernels4_a_SOURCES = $(kernel_sources)
libkernels4_a_CFLAGS = $(AM_CFLAGS) -DDT_LANES=4
if X86_64
kernel_libraries += libkernels8.a libkernels16.a
libkernels8_a_SOURCES = $(kernel_sources)
libkernels8_a_CFLAGS = $(AM_CFLAGS) -DDT_LANES=8 -mavx2 -mbmi2
libkernels16_a_SOURCES = $(kernel_sources)
libkernels16_a_CFLAGS = $(AM_CFLAGS) -DDT_LANES=16 -mavx512f -mavx512bw -mavx512dq -mavx512vl -mbmi2
endif

noinst_LIBRARIES = libscript.a libengine.a $(kernel_libraries)
libengine_a_SOURCES = $(engine_sources) $(stage_sources)
libscript_a_SOURCES = $(script_sources) $(binding_sources)
engine_libraries = libengine.a $(kernel_libraries) $(GSL_LIBS) $(GMP_LIBS) -lm
script_libraries = libscript.a $(engine_libraries) $(LUA_LIBS)

bin_PROGRAMS = deadtime
deadtime_SOURCES = $(shell_sources)
deadtime_CPPFLAGS = $(AM_CPPFLAGS) $(READLINE_CFLAGS) $(CURSES_CFLAGS)
deadtime_LDADD = $(script_libraries) $(READLINE_LIBS) $(CURSES_LIBS)

BUILT_SOURCES = stage_list.h binding_list.h unit_list.h kernel_check_list.h locations.h
CLEANFILES = $(BUILT_SOURCES)
list_entries = $(SHELL) $(srcdir)/build-aux/list-entries.sh $@
stage_list.h: Makefile
	$(AM_V_at)$(list_entries) $(stage_sources)
binding_list.h: Makefile
	$(AM_V_at)$(list_entries) $(binding_sources)
unit_list.h: Makefile
	$(AM_V_at)$(list_entries) $(unit_sources)
kernel_check_list.h: Makefile
	$(AM_V_at)$(list_entries) $(kernel_check_sources)
locations.h: Makefile
	$(AM_V_at)printf '#define DT_%s_DIRECTORY "%s"\n' SOURCE '$(abs_srcdir)' BUILD '$(abs_builddir)' \
		DATA '$(pkgdatadir)' LIBRARY '$(pkglibdir)' >$@

# Tests ---------------------------------------------------------------------------------------------------------

check_PROGRAMS = tests/unit-tests tests/kernel-checks
tests_unit_tests_SOURCES = tests/unit/main.c $(unit_sources)
tests_unit_tests_CFLAGS = $(language) -Wall $(CHECK_CFLAGS)
tests_unit_tests_LDADD = $(engine_libraries) $(CHECK_LIBS)
tests_kernel_checks_SOURCES = tests/kernels/harness.c tests/kernels/harness.h $(kernel_check_sources)
tests_kernel_checks_CFLAGS = $(language) -Wall
tests_kernel_checks_LDADD = $(engine_libraries)

TESTS = tests/unit-tests tests/kernel-checks $(lua_tests)
TEST_EXTENSIONS = .lua
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(srcdir)/build-aux/tap-driver.sh
LUA_LOG_DRIVER = $(LOG_DRIVER)
LUA_LOG_COMPILER = $(abs_builddir)/deadtime $(abs_srcdir)/tests/lua/run.lua

# make bench [REFERENCE=folder of the reference simulators] [ROWS='iterative viterbi']
.PHONY: bench bench-kernels
bench: all
	./deadtime $(srcdir)/bench/run.lua $(if $(REFERENCE),--reference '$(REFERENCE)') $(ROWS)
bench-kernels: all
	$(MAKE) $(AM_MAKEFLAGS) tests/kernel-checks
	tests/kernel-checks --time

EXTRA_PROGRAMS =
EXTRA_DIST =
pkglib_LTLIBRARIES =

include parts/lead.am
include parts/workbench.am
include parts/product.am
include parts/constrained.am
include parts/viterbi.am
include parts/blocks.am
include parts/photon.am
include parts/files.am
include parts/results.am
