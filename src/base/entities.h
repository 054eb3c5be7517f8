/* The named characters of HTML 4, such as &uuml;. libxml2's own table is deprecated. */
#ifndef PS_ENTITIES_H
#define PS_ENTITIES_H

#include <stdint.h>

/* The code point for a name without its & and its semicolon, or 0 if there is none. */
int32_t ps_named_character(const char *name);

#endif
