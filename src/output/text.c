/* The reports for people: a label, a figure and a remark on each line. */
#include "output/output.h"

#include "base/words.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { BUSIEST_LINKS = 3, DURATION_SIZE = 32, MOST_DIGITS = 10 };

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

static void write_note(const sheet *s, const char *note)
{
    fprintf(s->stream, "%-13s %*s  %s\n", "", s->width, "", note);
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
    char longer[PS_REMARK_SIZE] = "";
    if (s->tick > 0)
        ps_append(longer, sizeof longer, "%-*s", *remark ? 13 : 0,
                  duration(s->tick * (double)ticks, (char[DURATION_SIZE]){0}));
    ps_append(longer, sizeof longer, "%s", remark);
    write_line(s, label, ticks, longer);
}

static void append_hop_limit(char *remark, uint32_t max_hops)
{
    ps_append(remark, PS_REMARK_SIZE, "only for paths of at most %u link%s", max_hops,
              max_hops > 1 ? "s" : "");
}

/* Enough decimals that a small excess does not read as none. */
static void append_percent(char *remark, double share)
{
    int decimals = share > 0 ? (int)fmin(12, fmax(1, -floor(log10(share)) - 1)) : 0;
    ps_append(remark, PS_REMARK_SIZE, "%.*f%%", decimals, 100 * share);
}

void ps_append_excess(char remark[PS_REMARK_SIZE], int64_t value, int64_t bound)
{
    if (value == bound) {
        ps_append(remark, PS_REMARK_SIZE, "optimal: it meets the lower bound");
        return;
    }
    append_percent(remark, (double)(value - bound) / (double)bound);
    ps_append(remark, PS_REMARK_SIZE, " above the lower bound");
}

/* Appends the digits that all numbers from `low` to `high` have in common, once they are rounded.
 */
static void append_common_digits(char *remark, double low, double high)
{
    char from[DURATION_SIZE], to[DURATION_SIZE];
    int digits = MOST_DIGITS;
    do {
        from[0] = to[0] = '\0';
        ps_append(from, sizeof from, "%.*g", digits, low);
        ps_append(to, sizeof to, "%.*g", digits, high);
    } while (strcmp(from, to) != 0 && --digits > 0);
    ps_append(remark, PS_REMARK_SIZE, "%s", from);
}

/* A bound cut to MOST_DIGITS, so that it stays true: a lower one down, and an upper one up. */
static double rounded_outward(double bound, bool upper)
{
    if (bound <= 0)
        return 0;
    double scale = pow(10, MOST_DIGITS - 1 - floor(log10(bound)));
    double scaled = bound * scale, noise = 1e-15 * scaled;
    return (upper ? ceil(scaled - noise) : floor(scaled + noise)) / scale;
}

static void write_bound(const sheet *s, const ps_result *result)
{
    const ps_bounds *bounds = &result->bounds;
    char remark[PS_REMARK_SIZE] = "";
    if (!result->network)
        ps_append(remark, sizeof remark, "for any schedule");
    else if (!bounds->has_lp)
        ps_append(remark, sizeof remark, "for the given paths");
    else if (result->max_hops > 0)
        append_hop_limit(remark, result->max_hops);
    else
        ps_append(remark, sizeof remark, "for any paths");
    if (bounds->has_lp && result->some_fixed)
        ps_append(remark, sizeof remark, " that keep the given ones");
    if (bounds->has_lp && bounds->lp_optimal) {
        ps_append(remark, sizeof remark, "; the LP's value is ");
        append_common_digits(remark, bounds->lp_lower, bounds->lp_upper);
    }
    write_time(s, "lower bound", bounds->lower_bound, remark);
    if (bounds->proof.bound < bounds->lower_bound) {
        remark[0] = '\0';
        ps_append(remark, sizeof remark,
                  "%s found it, with no file behind it; verify can confirm %" PRId64,
                  result->algorithm, bounds->proof.bound);
        write_note(s, remark);
    }
    if (!bounds->has_lp || bounds->lp_optimal)
        return;

    remark[0] = '\0';
    append_percent(remark, 1 - bounds->lp_lower / bounds->lp_upper);
    const char *cause = strcmp(bounds->stopped_by, "effort") == 0
                            ? "the effort limit; --gap 0 lifts it"
                        : strcmp(bounds->stopped_by, "gap") == 0 ? "--gap"
                                                                 : "--time-limit";
    fprintf(s->stream, "%-13s %*s  the LP's value is from %.*g to %.*g, a gap of %s\n", "",
            s->width, "", MOST_DIGITS, rounded_outward(bounds->lp_lower, false), MOST_DIGITS,
            rounded_outward(bounds->lp_upper, true), remark);
    fprintf(s->stream, "%-13s %*s  its search was ended by %s\n", "", s->width, "", cause);
}

typedef struct {
    const char *cause, *note;
} explanation;

static void explain(const sheet *s, const char *cause, const explanation *notes, size_t count)
{
    for (size_t i = 0; i < count && cause; i++)
        if (strcmp(cause, notes[i].cause) == 0)
            write_note(s, notes[i].note);
}

static void write_stops(const sheet *s, const ps_result *result)
{
    static const explanation of_algorithm[] = {
        {"effort", "the proof was ended by the effort limit; --time-limit lifts it"},
        {"time-limit", "the proof was ended by --time-limit"},
        {"pace", "none ends sooner with these releases"},
        {"paths", "none ends sooner on these paths"}};
    static const explanation of_search[] = {
        {"effort", "the search was ended by the effort limit; --effort raises it"},
        {"time-limit", "the search was ended by --time-limit"},
        {"size", "this is too large to search tick by tick"}};
    explain(s, result->outcome.stopped_by, of_algorithm, PS_COUNT_OF(of_algorithm));
    explain(s, result->search_stopped_by, of_search, PS_COUNT_OF(of_search));
}

static void write_outcome(const sheet *s, const ps_result *result)
{
    const ps_outcome *outcome = &result->outcome;
    char remark[PS_REMARK_SIZE] = "";
    ps_append(remark, sizeof remark, "by %s%s%s", result->algorithm, result->paced ? ", paced" : "",
              result->improved ? ", improved" : "");
    if (!result->bounds.omitted) {
        ps_append(remark, sizeof remark, ", ");
        ps_append_excess(remark, outcome->makespan, result->bounds.lower_bound);
    }
    write_time(s, "makespan", outcome->makespan, remark);
    write_stops(s, result);
    if (result->improved) {
        remark[0] = '\0';
        ps_append(remark, sizeof remark, "by %s alone (routing: %s)", result->algorithm,
                  result->routing);
        write_time(s, "unimproved", result->unimproved_makespan, remark);
    }
    if (outcome->has_stocks && outcome->cycles == 0)
        write_note(s, "no cycle ran, since a type has too few jobs to fill the stocks");
    if (outcome->fell_back)
        write_note(s, "a safety stock ran out, so the cycles were given up; raise --stocks");
    if (outcome->guarantee != PS_NO_GUARANTEE)
        write_time(s, "guarantee", outcome->guarantee, "by the algorithm's theorem");
    write_line(s, "max queue", outcome->max_queue, outcome->delivery_error > 0 ? "at most" : "");
    double mean = ps_mean_delivery(result);
    fprintf(s->stream, "%-13s %*.1f%s%s\n", "mean delivery", s->width, mean,
            s->tick > 0 ? "  " : "",
            s->tick > 0 ? duration(s->tick * mean, (char[DURATION_SIZE]){0}) : "");
    for (size_t i = 0; i < PS_PERCENTILES && result->shop.jobs > 0; i++) {
        char label[DURATION_SIZE] = "";
        ps_append(label, sizeof label, "%d%% delivered", ps_percents[i]);
        write_time(s, label, outcome->percentiles[i], "");
    }
    if (outcome->delivery_error > 0)
        write_time(s, "error", outcome->delivery_error,
                   "at most, in those four: steady flow is not emulated");
}

static void name_machine(const ps_result *result, uint32_t m, char remark[PS_REMARK_SIZE])
{
    const ps_network *network = result->network;
    char from[PS_REMARK_SIZE / 3], to[PS_REMARK_SIZE / 3];
    ps_printable(network ? ps_node_name(network, network->links[m].from)
                         : result->shop.machine_names[m],
                 from, sizeof from);
    if (!network) {
        ps_append(remark, PS_REMARK_SIZE, "machine %s", from);
        return;
    }
    ps_printable(ps_node_name(network, network->links[m].to), to, sizeof to);
    ps_append(remark, PS_REMARK_SIZE, "%s -> %s (link %u)", from, to, m);
}

static void write_busiest(const sheet *s, const ps_result *result)
{
    const ps_time *work = result->shop.work;
    uint32_t before = PS_NONE;
    for (int place = 0; place < BUSIEST_LINKS; place++) {
        uint32_t best = PS_NONE;
        for (uint32_t e = 0; e < result->shop.machine_count; e++) {
            bool listed = before != PS_NONE &&
                          (work[e] > work[before] || (work[e] == work[before] && e <= before));
            if (!listed && work[e] > (best == PS_NONE ? 0 : work[best]))
                best = e;
        }
        if (best == PS_NONE)
            return;
        char remark[PS_REMARK_SIZE] = "";
        name_machine(result, best, remark);
        write_time(s,
                   place > 0         ? ""
                   : result->network ? "busiest links"
                                     : "busiest",
                   work[best], remark);
        before = best;
    }
}

static void write_network_sizes(sheet *s, const ps_result *result)
{
    const ps_network *network = result->network;
    const ps_shop *shop = &result->shop;
    char failed[PS_REMARK_SIZE] = "", pairs[PS_REMARK_SIZE] = "", paths[PS_REMARK_SIZE] = "";
    ps_append(pairs, sizeof pairs, "between %zu pair%s", ps_traffic_pairs(&result->routes),
              ps_traffic_pairs(&result->routes) != 1 ? "s" : "");
    ps_append(paths, sizeof paths, "on %zu path%s (routing: %s%s)", shop->type_count,
              shop->type_count != 1 ? "s" : "", result->routing,
              result->improved && result->chosen_paths ? ", improved" : "");
    if (network->failed_count > 0)
        ps_append(failed, sizeof failed, "and %u that failed", network->failed_count);
    write_line(s, "nodes", network->node_count, "");
    write_line(s, "links", network->link_count - network->failed_count, failed);
    write_line(s, "packets", shop->jobs, pairs);
    write_line(s, "hops", shop->operations, paths);
    if (network->real_time) {
        s->tick = ps_tick_seconds(network);
        write_line(s, "tick", 1, duration(s->tick, (char[DURATION_SIZE]){0}));
    }
}

static void write_shop_sizes(const sheet *s, const ps_result *result)
{
    const ps_shop *shop = &result->shop;
    char types[PS_REMARK_SIZE] = "", times[PS_REMARK_SIZE] = "";
    int64_t arrivals = 0;
    for (size_t i = 0; i < shop->type_count; i++)
        arrivals += shop->types[i].arrivals;
    ps_append(types, sizeof types, "of %zu type%s", shop->type_count,
              shop->type_count != 1 ? "s" : "");
    if (arrivals > 0)
        ps_append(types, sizeof types, "; %" PRId64 " arrive, the last at %" PRId64, arrivals,
                  shop->last_release);
    if (shop->draw)
        ps_append(times, sizeof times, "with %s times", result->times);
    write_line(s, "machines", shop->machine_count, "");
    write_line(s, "jobs", shop->jobs, types);
    write_line(s, "operations", shop->operations, times);
}

void ps_write_text_report(FILE *stream, const ps_result *result)
{
    const ps_shop *shop = &result->shop;
    ps_time guarantee =
        result->outcome.guarantee == PS_NO_GUARANTEE ? 0 : result->outcome.guarantee;
    ps_time latest =
        ps_max(ps_max(ps_multiply(result->outcome.makespan, 100), result->unimproved_makespan),
               ps_add(shop->congestion, shop->dilation));
    sheet s = sheet_for(stream, ps_max(ps_max(guarantee, latest), shop->operations));
    if (result->network)
        write_network_sizes(&s, result);
    else
        write_shop_sizes(&s, result);
    fputc('\n', stream);
    if (!result->bounds.omitted)
        write_bound(&s, result);
    write_time(&s, "congestion", shop->congestion,
               result->network ? "on these paths" : "the most work on one machine");
    write_time(&s, "dilation", shop->dilation,
               result->network ? "on these paths" : "the longest job");
    if (result->bounds.cd_lower_bound > 0)
        write_time(&s, "C + D bound", result->bounds.cd_lower_bound,
                   "no paths have less congestion plus dilation");
    if (result->algorithm)
        write_outcome(&s, result);
    fputc('\n', stream);
    write_busiest(&s, result);
}

void ps_write_text_findings(FILE *stream, const ps_findings *findings)
{
    sheet s = sheet_for(stream, ps_max(ps_max(findings->packets, findings->hops),
                                       ps_max(findings->makespan, findings->lower_bound)));
    char remark[PS_REMARK_SIZE] = "";
    fputs("valid\n", stream);
    write_line(&s, findings->of_shop ? "jobs" : "packets", findings->packets, "");
    if (findings->hops != PS_UNKNOWN) {
        write_line(&s, findings->of_shop ? "operations" : "hops", findings->hops, "");
        write_line(&s, "congestion", findings->congestion, "");
        write_line(&s, "dilation", findings->dilation, "");
    }
    if (findings->lower_bound != PS_UNKNOWN) {
        if (findings->max_hops > 0)
            append_hop_limit(remark, findings->max_hops);
        if (findings->lp_lower != PS_UNKNOWN)
            ps_append(remark, sizeof remark, "%sthe lengths alone prove %.*g", *remark ? "; " : "",
                      MOST_DIGITS, rounded_outward(findings->lp_lower, false));
        write_line(&s, "lower bound", findings->lower_bound, remark);
    }
    if (findings->makespan != PS_UNKNOWN) {
        remark[0] = '\0';
        if (findings->lower_bound != PS_UNKNOWN)
            ps_append_excess(remark, findings->makespan, findings->lower_bound);
        write_line(&s, "makespan", findings->makespan, remark);
    }
}
