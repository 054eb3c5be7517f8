/* The reports as flat JSON objects. A value that does not apply is null. */
#include "output/output.h"

#include <jansson.h>

typedef struct {
    const char *key;
    json_t *value; /* NULL if memory ran out */
} field;

static json_t *count_if(bool applies, int64_t count)
{
    return applies ? json_integer(count) : json_null();
}

static json_t *real_if(bool applies, double real)
{
    return applies ? json_real(real) : json_null();
}

static json_t *flag_if(bool applies, bool flag)
{
    return applies ? json_boolean(flag) : json_null();
}

static json_t *text_if(bool applies, const char *text)
{
    return applies && text ? json_string(text) : json_null();
}

/* Takes over the values. */
static ps_status write_object(FILE *stream, const field *fields, size_t count, ps_context *context)
{
    json_t *object = json_object();
    bool complete = true;
    for (size_t i = 0; i < count; i++)
        complete &= json_object_set_new(object, fields[i].key, fields[i].value) == 0;
    if (complete)
        complete = json_dumpf(object, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) == 0 ||
                   ferror(stream);
    json_decref(object);
    if (!complete)
        return ps_out_of_memory(context);
    fputc('\n', stream);
    return PS_OK;
}

ps_status ps_write_json_report(FILE *stream, const ps_result *result, ps_context *context)
{
    const ps_shop *shop = &result->shop;
    const ps_bounds *bounds = &result->bounds;
    const ps_outcome *outcome = &result->outcome;
    bool ran = result->algorithm != NULL;
    const field fields[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"nodes", json_integer(result->network->node_count)},
        {"links", json_integer(result->network->link_count)},
        {"pairs", json_integer((json_int_t)shop->pair_count)},
        {"paths", json_integer((json_int_t)shop->type_count)},
        {"packets", json_integer(shop->jobs)},
        {"hops", json_integer(shop->operations)},
        {"routing", json_string(result->routing)},
        {"max_hops", count_if(result->max_hops > 0, result->max_hops)},
        {"algorithm", text_if(ran, result->algorithm)},
        {"round", count_if(outcome->round > 0, outcome->round)},
        {"seed", json_integer((json_int_t)result->seed)},
        {"tick_seconds", json_real(ps_tick_seconds(result->network))},
        {"lp_lower", real_if(bounds->has_lp, bounds->lp_lower)},
        {"lp_upper", real_if(bounds->has_lp, bounds->lp_upper)},
        {"lp_optimal", flag_if(bounds->has_lp, bounds->lp_optimal)},
        {"lp_stopped_by", text_if(bounds->has_lp, bounds->stopped_by)},
        {"lower_bound", json_integer(bounds->lower_bound)},
        {"congestion", json_integer(shop->congestion)},
        {"dilation", json_integer(shop->dilation)},
        {"makespan", count_if(ran, outcome->makespan)},
        {"optimal", flag_if(ran, outcome->makespan == bounds->lower_bound)},
        {"guarantee", count_if(ran && outcome->guarantee != PS_NO_GUARANTEE, outcome->guarantee)},
        {"max_queue", count_if(ran, outcome->max_queue)},
        {"mean_delivery", real_if(ran && shop->jobs > 0, ps_mean_delivery(result))},
    };
    return write_object(stream, fields, PS_COUNT_OF(fields), context);
}

ps_status ps_write_json_findings(FILE *stream, const ps_findings *findings, ps_context *context)
{
    bool timed = findings->makespan != PS_UNKNOWN, bounded = findings->lower_bound != PS_UNKNOWN;
    bool routed = findings->hops != PS_UNKNOWN;
    const field fields[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"valid", json_true()},
        {"packets", json_integer(findings->packets)},
        {"hops", count_if(routed, findings->hops)},
        {"max_hops", count_if(findings->max_hops > 0, findings->max_hops)},
        {"lp_lower", real_if(bounded, findings->lp_lower)},
        {"lower_bound", count_if(bounded, findings->lower_bound)},
        {"congestion", count_if(routed, findings->congestion)},
        {"dilation", count_if(routed, findings->dilation)},
        {"makespan", count_if(timed, findings->makespan)},
        {"optimal", flag_if(timed && bounded, findings->makespan == findings->lower_bound)},
        {"mean_delivery", real_if(timed, findings->mean_delivery)},
    };
    return write_object(stream, fields, PS_COUNT_OF(fields), context);
}
