/* Textbook networks such as "mesh:16x16", and traffic patterns such as "transpose". */
#ifndef PS_GENERATE_H
#define PS_GENERATE_H

#include "base/words.h"
#include "model/shop_template.h"

extern const ps_menu ps_generators, ps_patterns;

/* The text must name a row of the menu. Nodes are named by number. A network that is too large
 * for its `traffic`, which may be NULL, is refused before it is built. */
ps_status ps_generate_network(const char *text, const char *traffic, uint64_t seed,
                              ps_network *network, ps_arena *arena, ps_context *context);
ps_status ps_generate_traffic(const char *text, uint64_t seed, const ps_network *network,
                              ps_traffic *traffic, ps_arena *arena, ps_context *context);

/* Whether the text names a generator or a pattern that depends on the seed. */
bool ps_network_is_random(const char *text);
bool ps_traffic_is_random(const char *text);

/* robots:WxH,K */
bool ps_shop_is_generated(const char *text);
ps_status ps_generate_shop(const char *text, uint64_t seed, ps_shop_template *shop_template,
                           ps_arena *arena, ps_context *context);

#endif
