#include "input/shops.h"

#include "input/input.h"

ps_status ps_add_step(ps_shop_reader *r, size_t type, int64_t machine, ps_time time)
{
    if (r->steps.count == PS_MAX_STEPS)
        return ps_reject(r->context, "the shop exceeds the limit of %d steps", PS_MAX_STEPS);
    if (!PS_PUSH(&r->scratch, r->steps, (ps_plant_step){(uint32_t)type, (uint32_t)machine, time}))
        return ps_out_of_memory(r->context);
    return PS_OK;
}

static ps_status read_text(ps_shop_reader *r)
{
    const char *start;
    PS_TRY(ps_text_peek(r->text, PS_PREVIEW, &start));
    if (*start == '\0')
        return ps_text_reject(r->text, "the file is empty");
    bool mathprog = ps_is_mathprog(start);
    if (!mathprog && ps_is_orlib(start))
        return ps_read_orlib(r);
    if (r->instance)
        return ps_text_reject(r->text, "this file holds one shop; leave out --instance");
    return mathprog ? ps_read_mathprog(r) : ps_read_step_table(r);
}

ps_status ps_read_shop(const char *path, const char *instance, ps_shop *plant, ps_arena *arena,
                       ps_context *context)
{
    ps_source source;
    ps_text text = {0};
    ps_shop_reader reader = {&text, instance, plant, arena, .context = context};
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
