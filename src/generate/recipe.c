#include "generate/recipe.h"

ps_status ps_check_recipe(const ps_recipe *r, int64_t nodes, int64_t links, int64_t switches)
{
    PS_TRY(ps_check_size(nodes, links, r->draft->context));
    return r->traffic ? ps_check_pattern(r->traffic, nodes - switches, r->draft->context) : PS_OK;
}
