/* The named characters of HTML 4, such as &uuml;, and our escapes for what XML cannot hold.
 * libxml2's own table of names is deprecated. */
#ifndef PS_ENTITIES_H
#define PS_ENTITIES_H

#include "base/arena.h"

/* The code point for a name without its & and its semicolon, or 0 if there is none. */
int32_t ps_named_character(const char *name);

/* XML cannot hold most control characters, even as entities, so we write them as in JSON: \u0001. A
 * GraphML file with such escapes declares a key of this name, and escapes its backslashes too. */
#define PS_ESCAPES_KEY "pktsync.escapes"

static inline bool ps_xml_lacks(int32_t point)
{
    return (point < ' ' && point != '\n' && point != '\t') || (point | 1) == 0xffff;
}

/* The character of the escape that starts the text, or else 0. */
int32_t ps_escape_at(const char *text);

/* If the text has such escapes, points it to a copy that has their characters instead. */
ps_status ps_unescape(const char **text, ps_arena *arena, ps_context *context);

#endif
