#include "base/parser_guard.h"

#include <errno.h>
#include <signal.h>

/* Signal handlers take no argument, so this has to be global. */
static _Thread_local volatile sig_atomic_t in_parser;

void ps_enter_parser(void)
{
    errno = 0;
    in_parser = true;
}

void ps_leave_parser(void)
{
    in_parser = false;
}

bool ps_parser_lacks_memory(void)
{
    return in_parser && errno == ENOMEM;
}
