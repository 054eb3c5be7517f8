#include "input/shop/shop.h"

#include "input/shop/reader.h"

static ps_status read_text(ps_shop_reader *r)
{
    const char *start;
    PS_TRY(ps_text_peek(r->text, PS_PREVIEW, &start));
    if (*start == '\0')
        return ps_text_reject(r->text, "the file is empty");
    bool mathprog = ps_is_mathprog(start), fjs = !mathprog && ps_is_fjs(start);
    if (!mathprog && !fjs && ps_is_orlib(start))
        return ps_read_orlib(r);
    if (r->instance)
        return ps_text_reject(r->text, "this file holds one shop; leave out --instance");
    return mathprog ? ps_read_mathprog(r) : fjs ? ps_read_fjs(r) : ps_read_step_table(r);
}

ps_status ps_read_shop(const char *path, const char *instance, ps_shop_template *shop_template,
                       ps_arena *arena, ps_context *context)
{
    ps_source source;
    ps_text text = {0};
    ps_shop_reader reader = {&text, instance, shop_template, arena, .context = context};
    ps_status status = ps_source_open(&source, path, context);
    if (status == PS_OK)
        status = ps_text_open(&text, &source, context);
    if (status == PS_OK)
        status = read_text(&reader);
    ps_arena_free(&reader.scratch);
    ps_text_close(&text);
    ps_source_close(&source);
    return status;
}
