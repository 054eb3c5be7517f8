#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Formats into `buffer`, cutting the text short where it does not fit. */
#define FORMAT_INTO(buffer, size, format)                                                          \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        (void)vsnprintf(buffer, size, format, arguments);                                          \
        va_end(arguments);                                                                         \
    } while (0)

void ps_set_message(ps_context *context, const char *format, ...)
{
    FORMAT_INTO(context->message, sizeof context->message, format);
}

void ps_prefix_message(ps_context *context, const char *format, ...)
{
    char whole[PS_MESSAGE_SIZE];
    FORMAT_INTO(whole, sizeof whole, format);
    ps_append(whole, sizeof whole, "%s", context->message);
    memcpy(context->message, whole, sizeof whole);
}

void ps_warn(ps_context *context, const char *format, ...)
{
    char message[PS_MESSAGE_SIZE];
    FORMAT_INTO(message, sizeof message, format);
    if (context->warn)
        context->warn(context->user, message);
}

void ps_log(ps_context *context, const char *format, ...)
{
    if (!context->log)
        return;
    char line[PS_MESSAGE_SIZE];
    FORMAT_INTO(line, sizeof line, format);
    context->log(context->user, line);
}

ps_status ps_progress(ps_context *context, const char *phase, double done)
{
    if (context->progress)
        context->progress(context->user, phase, done < 0 ? 0 : done < 1 ? done : 1);
    return ps_check_cancelled(context);
}

void ps_append(char *buffer, size_t size, const char *format, ...)
{
    size_t used = strlen(buffer);
    FORMAT_INTO(buffer + used, size - used, format);
}

void ps_warn_if_slow(ps_context *context, double steps, const char *advice)
{
    const double steps_a_day = 1e12; /* at about ten million a second */
    if (steps <= steps_a_day / 4 || context->warned_slow)
        return;
    ps_warn(context, "this may take %.2g days, or more; %s", steps / steps_a_day, advice);
    context->warned_slow = true;
}
