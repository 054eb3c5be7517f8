#include "cli/cli.h"

int main(int argc, char **argv)
{
    return ps_main(argc, argv);
}
