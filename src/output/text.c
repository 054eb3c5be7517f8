/* The reports for people: a label, a figure and a remark on each line. */
#include "output/output.h"

#include "base/words.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { BUSIEST_LINKS = 3, REMARK_SIZE = 256, DURATION_SIZE = 32 };

typedef struct {
    FILE *stream;
    int width;   /* of the figures */
    double tick; /* in seconds; 0 where times are only ticks */
} sheet;

static sheet sheet_for(FILE *stream, int64_t largest)
{
    char text[24];
    return (sheet){stream, (int)ps_max(8, snprintf(text, sizeof text, "%" PRId64, largest)), 0};
}

static void write_line(const sheet *s, const char *label, int64_t figure, const char *remark)
{
    fprintf(s->stream, "%-13s %*" PRId64 "%s%s\n", label, s->width, figure, *remark ? "  " : "",
            remark);
}

static const char *duration(double seconds, char text[DURATION_SIZE])
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps"};
    size_t unit = 0;
    for (; seconds > 0 && seconds < 1 && unit + 1 < PS_COUNT_OF(units); unit++)
        seconds *= 1000;
    ps_append(text, DURATION_SIZE, "%.6g %s", seconds, units[unit]);
    return text;
}

static void write_time(const sheet *s, const char *label, ps_time ticks, const char *remark)
{
    char longer[REMARK_SIZE] = "";
    if (s->tick > 0)
        ps_append(longer, sizeof longer, "%-*s", *remark ? 13 : 0,
                  duration(s->tick * (double)ticks, (char[DURATION_SIZE]){0}));
    ps_append(longer, sizeof longer, "%s", remark);
    write_line(s, label, ticks, longer);
}

static void append_hop_limit(char *remark, uint32_t max_hops)
{
    ps_append(remark, REMARK_SIZE, "only for paths of at most %u link%s", max_hops,
              max_hops > 1 ? "s" : "");
}

/* Enough decimals that a small excess does not read as none. */
static void append_percent(char *remark, double share)
{
    int decimals = share > 0 ? (int)fmin(12, fmax(1, -floor(log10(share)) - 1)) : 0;
    ps_append(remark, REMARK_SIZE, "%.*f%%", decimals, 100 * share);
}

static void append_excess(char *remark, ps_time makespan, ps_time bound)
{
    if (makespan == bound) {
        ps_append(remark, REMARK_SIZE, "optimal: it meets the lower bound");
        return;
    }
    append_percent(remark, (double)(makespan - bound) / (double)bound);
    ps_append(remark, REMARK_SIZE, " above the lower bound");
}

static void write_bound(const sheet *s, const ps_result *result)
{
    const ps_bounds *bounds = &result->bounds;
    char remark[REMARK_SIZE] = "";
    if (!bounds->has_lp)
        ps_append(remark, sizeof remark, "for the given paths");
    else if (result->max_hops > 0)
        append_hop_limit(remark, result->max_hops);
    else
        ps_append(remark, sizeof remark, "for any paths");
    if (bounds->has_lp && result->some_fixed)
        ps_append(remark, sizeof remark, " that keep the given ones");
    if (bounds->has_lp && bounds->lp_optimal)
        ps_append(remark, sizeof remark, "; the LP's value is %.10g", bounds->lp_lower);
    write_time(s, "lower bound", bounds->lower_bound, remark);
    if (!bounds->has_lp || bounds->lp_optimal)
        return;

    remark[0] = '\0';
    append_percent(remark, 1 - bounds->lp_lower / bounds->lp_upper);
    const char *cause = strcmp(bounds->stopped_by, "effort") == 0
                            ? "the effort limit; --gap 0 lifts it"
                        : strcmp(bounds->stopped_by, "gap") == 0 ? "--gap"
                                                                 : "--time-limit";
    fprintf(s->stream, "%-13s %*s  the LP's value is from %.8g to %.8g, a gap of %s\n", "",
            s->width, "", bounds->lp_lower, bounds->lp_upper, remark);
    fprintf(s->stream, "%-13s %*s  its search was ended by %s\n", "", s->width, "", cause);
}

static void write_outcome(const sheet *s, const ps_result *result)
{
    const ps_outcome *outcome = &result->outcome;
    char remark[REMARK_SIZE] = "";
    ps_append(remark, sizeof remark, "by %s%s", result->algorithm, result->paced ? ", paced" : "");
    if (!result->bounds.omitted) {
        ps_append(remark, sizeof remark, ", ");
        append_excess(remark, outcome->makespan, result->bounds.lower_bound);
    }
    write_time(s, "makespan", outcome->makespan, remark);
    if (outcome->guarantee != PS_NO_GUARANTEE)
        write_time(s, "guarantee", outcome->guarantee, "by the algorithm's theorem");
    write_line(s, "max queue", outcome->max_queue, "");
    double mean = ps_mean_delivery(result);
    fprintf(s->stream, "%-13s %*.1f%s%s\n", "mean delivery", s->width, mean,
            s->tick > 0 ? "  " : "",
            s->tick > 0 ? duration(s->tick * mean, (char[DURATION_SIZE]){0}) : "");
    for (size_t i = 0; i < PS_PERCENTILES && result->shop.jobs > 0; i++) {
        char label[DURATION_SIZE] = "";
        ps_append(label, sizeof label, "%d%% delivered", ps_percents[i]);
        write_time(s, label, outcome->percentiles[i], "");
    }
}

static void write_busiest_links(const sheet *s, const ps_result *result)
{
    const ps_network *network = result->network;
    const ps_time *work = result->shop.work;
    uint32_t before = PS_NONE;
    for (int place = 0; place < BUSIEST_LINKS; place++) {
        uint32_t best = PS_NONE;
        for (uint32_t e = 0; e < network->link_count; e++) {
            bool listed = before != PS_NONE &&
                          (work[e] > work[before] || (work[e] == work[before] && e <= before));
            if (!listed && work[e] > (best == PS_NONE ? 0 : work[best]))
                best = e;
        }
        if (best == PS_NONE)
            return;
        char from[REMARK_SIZE / 3], to[REMARK_SIZE / 3], remark[REMARK_SIZE] = "";
        ps_printable(ps_node_name(network, network->links[best].from), from, sizeof from);
        ps_printable(ps_node_name(network, network->links[best].to), to, sizeof to);
        ps_append(remark, sizeof remark, "%s -> %s (link %u)", from, to, best);
        write_time(s, place == 0 ? "busiest links" : "", work[best], remark);
        before = best;
    }
}

void ps_write_text_report(FILE *stream, const ps_result *result)
{
    const ps_shop *shop = &result->shop;
    ps_time guarantee =
        result->outcome.guarantee == PS_NO_GUARANTEE ? 0 : result->outcome.guarantee;
    ps_time latest =
        ps_max(ps_multiply(result->outcome.makespan, 100), shop->congestion + shop->dilation);
    sheet s = sheet_for(stream, ps_max(ps_max(guarantee, latest), shop->operations));
    char failed[REMARK_SIZE] = "", pairs[REMARK_SIZE] = "", paths[REMARK_SIZE] = "";
    ps_append(pairs, sizeof pairs, "between %zu pair%s", shop->pair_count,
              shop->pair_count != 1 ? "s" : "");
    ps_append(paths, sizeof paths, "on %zu path%s (routing: %s)", shop->type_count,
              shop->type_count != 1 ? "s" : "", result->routing);

    const ps_network *network = result->network;
    if (network->failed_count > 0)
        ps_append(failed, sizeof failed, "and %u that failed", network->failed_count);

    write_line(&s, "nodes", result->network->node_count, "");
    write_line(&s, "links", network->link_count - network->failed_count, failed);
    write_line(&s, "packets", shop->jobs, pairs);
    write_line(&s, "hops", shop->operations, paths);
    if (result->network->real_time) {
        s.tick = ps_tick_seconds(result->network);
        write_line(&s, "tick", 1, duration(s.tick, (char[DURATION_SIZE]){0}));
    }
    fputc('\n', stream);
    if (!result->bounds.omitted)
        write_bound(&s, result);
    write_time(&s, "congestion", shop->congestion, "on these paths");
    write_time(&s, "dilation", shop->dilation, "on these paths");
    if (result->algorithm)
        write_outcome(&s, result);
    fputc('\n', stream);
    write_busiest_links(&s, result);
}

void ps_write_text_findings(FILE *stream, const ps_findings *findings)
{
    sheet s = sheet_for(stream, ps_max(ps_max(findings->packets, findings->hops),
                                       ps_max(findings->makespan, findings->lower_bound)));
    char remark[REMARK_SIZE] = "";
    fputs("valid\n", stream);
    write_line(&s, "packets", findings->packets, "");
    if (findings->hops != PS_UNKNOWN) {
        write_line(&s, "hops", findings->hops, "");
        write_line(&s, "congestion", findings->congestion, "");
        write_line(&s, "dilation", findings->dilation, "");
    }
    if (findings->lower_bound != PS_UNKNOWN) {
        if (findings->max_hops > 0)
            append_hop_limit(remark, findings->max_hops);
        ps_append(remark, sizeof remark, "%sthe lengths alone prove %.10g", *remark ? "; " : "",
                  findings->lp_lower);
        write_line(&s, "lower bound", findings->lower_bound, remark);
    }
    if (findings->makespan != PS_UNKNOWN) {
        remark[0] = '\0';
        if (findings->lower_bound != PS_UNKNOWN)
            append_excess(remark, findings->makespan, findings->lower_bound);
        write_line(&s, "makespan", findings->makespan, remark);
    }
}
