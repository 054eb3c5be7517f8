/* Reading the value of an option: a number, a name, or a list of them. */
#ifndef PS_VALUES_H
#define PS_VALUES_H

#include "api/options.h"

/* Puts the value in its place in the request. `text` is empty for a flag, and must outlive the
 * request; lists grow in `arena`. */
ps_status ps_store_option(const ps_option *option, const char *text, ps_request *request,
                          ps_arena *arena, ps_context *context);

/* Appends a list of numbers and ranges, or of names as their places in the option's menu. */
ps_status ps_parse_list(const ps_option *option, const char *text, ps_values *values,
                        ps_arena *arena, ps_context *context);

#endif
