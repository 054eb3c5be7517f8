/* Reading a job shop. The format is recognised by content. */
#ifndef PS_INPUT_SHOP_SHOP_H
#define PS_INPUT_SHOP_SHOP_H

#include "model/shop_template.h"

/* `instance` picks one of a file with several, by name or by place from 1; or is NULL. */
ps_status ps_read_shop(const char *path, const char *instance, ps_shop_template *shop_template,
                       ps_arena *arena, ps_context *context);

#endif
