#include "tests.h"

#define LIST_TEST(name) cmocka_unit_test(name),

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {ALL_TESTS(LIST_TEST)};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL) != 0;
}
