/* When an allocation fails, jansson's parser may crash, blame the text, or drop a character and
 * carry on. */
#ifndef PS_JSON_GUARD_H
#define PS_JSON_GUARD_H

#include <jansson.h>

/* As json_loadb, but any failed allocation gives NULL. Only then is errno ENOMEM afterwards. */
json_t *ps_json_parse(const char *text, size_t length, size_t flags, json_error_t *error);

#endif
