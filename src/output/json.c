/* The reports as flat JSON objects. A value that does not apply is null. */
#include "output/json.h"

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

/* Takes over the object and the values; NULL if memory ran out. */
static json_t *add_fields(json_t *object, const field *fields, size_t count)
{
    bool complete = true;
    for (size_t i = 0; i < count; i++)
        complete &= json_object_set_new(object, fields[i].key, fields[i].value) == 0;
    if (!complete)
        json_decref(object);
    return complete ? object : NULL;
}

ps_status ps_write_json(FILE *stream, json_t *object, ps_context *context)
{
    bool complete = object && (json_dumpf(object, stream, JSON_INDENT(2) | PS_JSON_DIGITS) == 0 ||
                               ferror(stream));
    json_decref(object);
    if (!complete)
        return ps_out_of_memory(context);
    fputc('\n', stream);
    return PS_OK;
}

/* Unless the run is `done`, only what was asked for is known. */
static json_t *add_outcome(json_t *object, const ps_result *result, bool done)
{
    const ps_shop *shop = &result->shop;
    const ps_bounds *bounds = &result->bounds;
    const ps_outcome *outcome = &result->outcome;
    bool ran = done && result->algorithm, delivered = ran && shop->jobs > 0;
    bool bounded = done && !bounds->omitted;
    const field fields[] = {
        {"lower_bound", count_if(bounded, bounds->lower_bound)},
        {"congestion", count_if(done, shop->congestion)},
        {"dilation", count_if(done, shop->dilation)},
        {"makespan", count_if(ran, outcome->makespan)},
        {"optimal", flag_if(ran && bounded, outcome->makespan == bounds->lower_bound)},
        {"guarantee", count_if(ran && outcome->guarantee != PS_NO_GUARANTEE, outcome->guarantee)},
        {"max_queue", count_if(ran, outcome->max_queue)},
        {"mean_delivery", real_if(delivered, ps_mean_delivery(result))},
        {"p50_delivery", count_if(delivered, outcome->percentiles[0])},
        {"p90_delivery", count_if(delivered, outcome->percentiles[1])},
        {"p99_delivery", count_if(delivered, outcome->percentiles[2])},
        {"stopped_by",
         text_if(ran, result->search_stopped_by ? result->search_stopped_by : outcome->stopped_by)},
        {"cycles", count_if(ran && outcome->has_stocks, outcome->cycles)},
        {"fell_back", flag_if(ran && outcome->has_stocks, outcome->fell_back)},
        {"pace", flag_if(result->algorithm, result->paced)},
    };
    return add_fields(object, fields, PS_COUNT_OF(fields));
}

static json_t *add_network_report(json_t *object, const ps_result *result, bool done)
{
    const ps_network *network = result->network;
    const ps_shop *shop = &result->shop;
    const ps_bounds *bounds = &result->bounds;
    bool has_lp = done && bounds->has_lp;
    const field front[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"nodes", count_if(done, network->node_count)},
        {"links", count_if(done, network->link_count - network->failed_count)},
        {"pairs", count_if(done, (int64_t)ps_traffic_pairs(&result->routes))},
        {"paths", count_if(done, (int64_t)shop->type_count)},
        {"packets", count_if(done, shop->jobs)},
        {"hops", count_if(done, shop->operations)},
        {"routing", json_string(result->routing)},
        {"max_hops", count_if(result->max_hops > 0, result->max_hops)},
        {"algorithm", text_if(true, result->algorithm)},
        {"round", count_if(done && result->outcome.round > 0, result->outcome.round)},
        {"seed", json_integer((json_int_t)result->seed)},
        {"tick_seconds", real_if(done, ps_tick_seconds(network))},
        {"lp_lower", real_if(has_lp, bounds->lp_lower)},
        {"lp_upper", real_if(has_lp, bounds->lp_upper)},
        {"lp_optimal", flag_if(has_lp, bounds->lp_optimal)},
        {"lp_stopped_by", text_if(has_lp, bounds->stopped_by)},
    };
    const field back[] = {
        {"multiplier", count_if(result->multiplier > 0, result->multiplier)},
        {"total", count_if(result->total > 0, result->total)},
        {"fail", text_if(true, result->failures)},
    };
    object = add_outcome(add_fields(object, front, PS_COUNT_OF(front)), result, done);
    return add_fields(object, back, PS_COUNT_OF(back));
}

static json_t *add_shop_report(json_t *object, const ps_result *result, bool done)
{
    const ps_shop *shop = &result->shop;
    const ps_outcome *outcome = &result->outcome;
    const field front[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"machines", count_if(done, shop->machine_count)},
        {"types", count_if(done, (int64_t)shop->type_count)},
        {"jobs", count_if(done, shop->jobs)},
        {"operations", count_if(done, shop->operations)},
        {"algorithm", text_if(true, result->algorithm)},
        {"round", count_if(done && outcome->round > 0, outcome->round)},
        {"seed", json_integer((json_int_t)result->seed)},
    };
    const field back[] = {
        {"copies", json_integer(ps_max(1, result->multiplier))},
        {"times", json_string(result->times)},
    };
    object = add_outcome(add_fields(object, front, PS_COUNT_OF(front)), result, done);
    return add_fields(object, back, PS_COUNT_OF(back));
}

static json_t *add_report(json_t *object, const ps_result *result, bool done)
{
    return (result->network ? add_network_report : add_shop_report)(object, result, done);
}

/* Keys are only ever added at the end, so in a sweep's row these follow the error. */
static json_t *add_later_keys(json_t *object, const ps_result *result, bool done)
{
    const ps_bounds *bounds = &result->bounds;
    bool ran = done && result->algorithm;
    if (result->network) {
        const field fields[] = {
            {"improved", flag_if(ran, result->improved)},
            {"unimproved_makespan", count_if(ran, result->unimproved_makespan)},
            {"cd_lower_bound",
             count_if(done && bounds->cd_lower_bound > 0, bounds->cd_lower_bound)},
        };
        object = add_fields(object, fields, PS_COUNT_OF(fields));
    }
    const field fields[] = {
        {"verifiable_bound", count_if(done && !bounds->omitted, bounds->proof.bound)},
        {"exact_statistics", flag_if(ran, result->outcome.delivery_error == 0)},
        {"delivery_error", count_if(ran, result->outcome.delivery_error)},
    };
    return add_fields(object, fields, PS_COUNT_OF(fields));
}

json_t *ps_report(const ps_result *result)
{
    return add_later_keys(add_report(json_object(), result, true), result, true);
}

json_t *ps_report_row(size_t point, const char *sweep, const ps_result *result, const char *error)
{
    char safe[4 * PS_MESSAGE_SIZE];
    ps_printable(error ? error : "", safe, sizeof safe);
    const field front[] = {{"point", json_integer((json_int_t)point)},
                           {"sweep", json_string(sweep)}};
    json_t *row = add_report(add_fields(json_object(), front, PS_COUNT_OF(front)), result, !error);
    row = add_fields(row, &(field){"error", text_if(error, safe)}, 1);
    return add_later_keys(row, result, !error);
}

ps_status ps_write_json_report(FILE *stream, const ps_result *result, ps_context *context)
{
    return ps_write_json(stream, ps_report(result), context);
}

ps_status ps_write_json_findings(FILE *stream, const ps_findings *findings, ps_context *context)
{
    bool timed = findings->makespan != PS_UNKNOWN, bounded = findings->lower_bound != PS_UNKNOWN;
    bool routed = findings->hops != PS_UNKNOWN;
    const field fields[] = {
        {"format_version", json_integer(PS_FORMAT_VERSION)},
        {"valid", json_true()},
        {findings->of_shop ? "jobs" : "packets", json_integer(findings->packets)},
        {findings->of_shop ? "operations" : "hops", count_if(routed, findings->hops)},
        {"max_hops", count_if(findings->max_hops > 0, findings->max_hops)},
        {"lp_lower", real_if(findings->lp_lower != PS_UNKNOWN, findings->lp_lower)},
        {"lower_bound", count_if(bounded, findings->lower_bound)},
        {"congestion", count_if(routed, findings->congestion)},
        {"dilation", count_if(routed, findings->dilation)},
        {"makespan", count_if(timed, findings->makespan)},
        {"optimal", flag_if(timed && bounded, findings->makespan == findings->lower_bound)},
        {"mean_delivery", real_if(timed, findings->mean_delivery)},
    };
    return ps_write_json(stream, add_fields(json_object(), fields, PS_COUNT_OF(fields)), context);
}
