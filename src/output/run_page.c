/* A run's page. It holds the map, and the run as JSON, from which page/run.js draws the rest. */
#include "output/run_page.h"

#include "output/markup.h"
#include "output/output.h"

#include <string.h>

enum { MOST_DRAWN = 50000 };

ps_status ps_check_drawable(const ps_network *network, ps_context *context)
{
    if (network->link_count > MOST_DRAWN || network->node_count > MOST_DRAWN)
        return ps_reject(context,
                         "--html and --svg: the network exceeds the map's limit of %d nodes or "
                         "links; use --link-stats",
                         MOST_DRAWN);
    return PS_OK;
}

/* Takes over both; NULL if memory ran out. */
static json_t *append(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

static json_t *list_names(const ps_network *network)
{
    json_t *names = json_array();
    for (uint32_t v = 0; v < network->node_count; v++)
        names = append(names, json_string(ps_node_name(network, v)));
    return names;
}

static json_t *list_links(const ps_network *network, const ps_result *result)
{
    double all_lengths = ps_length_sum(result);
    json_t *links = json_array();
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_link *link = &network->links[e];
        ps_time work = result->shop.work[e];
        double price = all_lengths > 0 ? (double)result->bounds.lengths[e] / all_lengths : 0;
        links = append(links, json_pack("[iiIIIf]", (int)link->from, (int)link->to,
                                        (json_int_t)(work / link->service), (json_int_t)work,
                                        (json_int_t)result->details.max_queues[e], price));
    }
    return links;
}

static json_t *list_snapshots(const ps_result *result)
{
    json_t *snapshots = json_array();
    for (size_t i = 0; i < result->details.snapshot_count; i++) {
        const ps_snapshot *snapshot = &result->details.snapshots[i];
        json_t *queues = json_array();
        for (uint32_t e = 0; e < result->shop.machine_count; e++)
            queues = append(queues, json_integer(snapshot->queues[e]));
        snapshots = append(snapshots, json_pack("[IIo]", (json_int_t)snapshot->time,
                                                (json_int_t)snapshot->delivered, queues));
    }
    return snapshots;
}

/* Within a script element, a name could end the element. JSON has '<' only in strings. */
static int write_in_script(const char *text, size_t size, void *stream)
{
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '<')
            fputs("\\u003c", stream);
        else
            fputc(text[i], stream);
    }
    return 0;
}

typedef struct {
    const ps_run_picture *picture;
    json_t *data;
} page;

static ps_status fill(FILE *stream, const char *slot, const void *state, ps_context *context)
{
    const page *p = state;
    if (strcmp(slot, "map") == 0)
        return ps_write_run_map(stream, p->picture, true, context);
    if (strcmp(slot, "script") == 0)
        fputs((const char *)ps_run_js, stream);
    else if (json_dump_callback(p->data, write_in_script, stream,
                                JSON_COMPACT | JSON_REAL_PRECISION(9)) != 0)
        return ps_out_of_memory(context);
    return PS_OK;
}

ps_status ps_write_routing_page(FILE *stream, const ps_run_picture *picture,
                                const ps_report *report, ps_context *context)
{
    ps_routed routed = picture->routed;
    page p = {picture, json_pack("{sO so so so}", "report", report->values, "names",
                                 list_names(routed.network), "links",
                                 list_links(routed.network, routed.result), "snapshots",
                                 list_snapshots(routed.result))};
    if (!p.data)
        return ps_out_of_memory(context);
    ps_status status = ps_write_page(stream, ps_run_html, picture->title, fill, &p, context);
    json_decref(p.data);
    return status;
}
