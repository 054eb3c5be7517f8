/* Robots on a grid, after Harvan's report. Each goes between two random cells, by a random shortest
 * path, at one cell a tick. A cell that two of them visit is a machine: a robot holds that crossing
 * until it reaches its next, and may wait there. Its first cell counts as one too, so that it has a
 * step. */
#include "generate/generate.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    uint32_t width, height, count;
    PS_VECTOR(ps_template_step) visits; /* with cells for machines */
    ps_map visitors, machines;          /* by cell; the second is one more than its number */
    ps_arena scratch;
} floor_plan;

bool ps_shop_is_generated(const char *text)
{
    return ps_starts_with(text, "robots:");
}

static bool parse(const char *text, floor_plan *f)
{
    uint32_t *numbers[] = {&f->width, &f->height, &f->count};
    text += strlen("robots");
    for (int i = 0; i < 3; i++) {
        char *end;
        if (*text != ":x,"[i] || text[1] < '1' || text[1] > '9')
            return false;
        *numbers[i] = (uint32_t)ps_min(strtoll(text + 1, &end, 10), INT32_MAX);
        text = end;
    }
    return *text == '\0';
}

static bool walk(floor_plan *f, uint32_t robot, ps_random *random)
{
    uint32_t cells = f->width * f->height, from = ps_random_below(random, cells);
    uint32_t to = (from + 1 + ps_random_below(random, cells - 1)) % cells;
    for (uint32_t at = from;;) {
        uint64_t *visitors = ps_map_put(&f->scratch, &f->visitors, at);
        if (!visitors || !PS_PUSH(&f->scratch, f->visits, (ps_template_step){robot, at, 1}))
            return false;
        ++*visitors;
        int across = (int)(to % f->width) - (int)(at % f->width),
            down = (int)(to / f->width) - (int)(at / f->width);
        if (at == to)
            return true;
        if (ps_random_below(random, (uint32_t)(abs(across) + abs(down))) < (uint32_t)abs(across))
            at = across > 0 ? at + 1 : at - 1;
        else
            at = down > 0 ? at + f->width : at - f->width;
    }
}

static ps_status lay_out(floor_plan *f, uint64_t seed, ps_shop_template *shop_template,
                         ps_arena *arena, ps_context *context)
{
    ps_random random = {seed};
    for (uint32_t robot = 0; robot < f->count; robot++)
        if (!walk(f, robot, &random))
            return ps_out_of_memory(context);
    ps_template_step *steps = f->visits.items;
    size_t count = 0;
    for (size_t i = 0; i < f->visits.count; i++) {
        ps_template_step visit = steps[i];
        if (count > 0 && steps[count - 1].type == visit.type &&
            *ps_map_find(&f->visitors, visit.machine) == 1) {
            steps[count - 1].time++;
            continue;
        }
        uint64_t *machine = ps_map_put(&f->scratch, &f->machines, visit.machine);
        if (!machine)
            return ps_out_of_memory(context);
        *machine = *machine ? *machine : f->machines.count;
        steps[count++] = (ps_template_step){visit.type, (uint32_t)*machine - 1, 1};
    }
    return ps_template_build(shop_template, steps, count, f->count, (uint32_t)f->machines.count,
                             arena, context);
}

ps_status ps_generate_shop(const char *text, uint64_t seed, ps_shop_template *shop_template,
                           ps_arena *arena, ps_context *context)
{
    floor_plan f = {0};
    if (!parse(text, &f) || (f.width == 1 && f.height == 1))
        return ps_reject(
            context, "%.200s: write robots:WxH,K, with whole numbers from 1 and at least two cells",
            text);
    if (ps_multiply(f.width, f.height) > INT32_MAX ||
        ps_multiply(ps_add(f.width, f.height), f.count) > PS_MAX_STEPS)
        return ps_reject(context, "%.200s: the paths could exceed the limit of %d steps", text,
                         PS_MAX_STEPS);
    ps_status status = lay_out(&f, seed, shop_template, arena, context);
    ps_arena_free(&f.scratch);
    return status;
}
