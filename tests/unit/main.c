/* Runs the C tests and reports in TAP. CK_RUN_CASE=NAME_test picks one file's. */
#include "suites.h"

#include <stdlib.h>

static void add(Suite *suite, const char *name, void (*fill)(TCase *)) {
    TCase *tests = tcase_create(name);
    tcase_set_timeout(tests, 300);
    fill(tests);
    suite_add_tcase(suite, tests);
}

int main(void) {
    Suite *suite = suite_create("deadtime");
#define DT_ENTRY(name) add(suite, #name, dt_##name);
#include "unit_list.h"
    SRunner *runner = srunner_create(suite);
    srunner_set_tap(runner, "-");
    srunner_run_all(runner, CK_SILENT);
    int passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
