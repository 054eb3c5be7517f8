/* pktsync sweep. A file gets each row as it finishes, so that no work is lost however the sweep
 * ends, and is put in order at the end. A pipe gets each as soon as those before it are done. */
#include "experiment/sweep.h"
#include "cli/outputs.h"
#include "cli/terminal.h"
#include "output/chart.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const ps_arguments *arguments;
    ps_outfile *file;
    ps_context *context;
    ps_grid grid;
    ps_row_style style;
    json_t **rows;        /* by point; dropped once written, unless `keeps` */
    bool *wanted;         /* by point: it is to run */
    bool keeps, rewrites; /* the second if the output is a file that can be replaced */
    bool disordered;
    size_t next; /* one past the last point that was written */
    size_t ran, errors;
    char failure[PS_MESSAGE_SIZE]; /* the first that is not the input's fault */
} ledger;

static void show(ps_row_style *style, const char *key, int64_t width, bool left)
{
    width = ps_max(width, (int64_t)strlen(key));
    style->shown[style->shown_count++] = (struct ps_shown){key, (int)(left ? -width : width)};
}

static int64_t digits(int64_t number)
{
    return snprintf(NULL, 0, "%lld", (long long)number);
}

static int64_t widest_failure(const ps_grid *grid)
{
    const ps_network *network = &grid->inputs->network;
    char text[PS_SHOWN_SIZE];
    size_t widest = 0, named = 0;
    for (size_t i = 0; i < grid->axes[PS_AXIS_FAILURE].count; i++) {
        size_t width = ps_printable(ps_node_name(network, grid->failures[i].a), text, sizeof text) +
                       1 +
                       ps_printable(ps_node_name(network, grid->failures[i].b), text, sizeof text);
        widest = width > widest ? width : widest;
    }
    for (size_t i = 0; i < grid->settings->failures.count; i++)
        named += strlen(grid->settings->failures.items[i]) + 1;
    return (int64_t)(widest + named);
}

/* A table has the swept options and the main results. Its rows are not known yet, so the results'
 * widths allow for a schedule of a hundred ticks a packet. */
static void choose_columns(ledger *l)
{
    static const char *const keys[PS_AXIS_END] = {"",           "fail",    "max_hops",  "total",
                                                  "multiplier", "routing", "algorithm", "seed"};
    static const char *const results[] = {"packets",  "lower_bound", "congestion",
                                          "dilation", "makespan",    "max_queue"};
    const ps_grid *grid = &l->grid;
    const ps_shop *plant = &grid->inputs->plant;
    bool shop = grid->settings->shop;
    int64_t largest[PS_AXIS_END] = {0};
    for (ps_axis axis = PS_AXIS_FAILURE; axis < PS_AXIS_END; axis++) {
        const ps_menu *menu = axis == PS_AXIS_ROUTING     ? &ps_routings
                              : axis == PS_AXIS_ALGORITHM ? &ps_algorithms
                                                          : NULL;
        for (size_t i = 0; i < grid->axes[axis].count; i++) {
            int64_t value = grid->axes[axis].items[i];
            largest[axis] =
                ps_max(largest[axis],
                       menu ? (int64_t)strlen(ps_menu_row(menu, (size_t)value)->name) : value);
        }
        if (axis == PS_AXIS_FAILURE && grid->failures)
            show(&l->style, keys[axis], widest_failure(grid), true);
        else if (grid->axes[axis].count > 1)
            show(&l->style, shop && axis == PS_AXIS_PACKETS ? "copies" : keys[axis],
                 menu ? largest[axis] : digits(largest[axis]), menu);
    }
    int64_t base = ps_traffic_packets(&grid->inputs->base);
    ps_time slowest = 1;
    for (size_t i = 0; i < plant->type_count; i++) {
        base = ps_add(base, plant->types[i].jobs);
        slowest = ps_max(slowest, ps_type_time(plant, &plant->types[i]) / 100);
    }
    int64_t packets = largest[PS_AXIS_TOTAL] > 0
                          ? largest[PS_AXIS_TOTAL]
                          : ps_multiply(ps_max(1, largest[PS_AXIS_PACKETS]), base);
    for (uint32_t e = 0; e < grid->inputs->network.link_count; e++)
        slowest = ps_max(slowest, ps_link_time(&grid->inputs->network.links[e]));
    for (size_t i = 0; i < PS_COUNT_OF(results); i++)
        show(&l->style, shop && i == 0 ? "jobs" : results[i],
             digits(i == 0 ? packets : ps_multiply(packets, ps_multiply(100, slowest))), false);
}

static ps_status choose_style(ledger *l)
{
    const char *path = l->arguments->files[PS_OUTPUT], *ending = strrchr(path, '.');
    bool json = l->arguments->json || (ending && strcmp(ending, ".jsonl") == 0);
    l->style.format = json ? PS_JSON_LINES : isatty(fileno(l->file->stream)) ? PS_TABLE : PS_CSV;
    ps_experiment_describe(l->grid.inputs, l->grid.settings);
    l->style.model = ps_report_row(0, "", &l->grid.inputs->result, "");
    choose_columns(l);
    return l->style.model ? PS_OK : ps_out_of_memory(l->context);
}

/* A point that could not run is tried again: it may have lacked memory. */
static ps_status take_stored_row(void *state, json_t *row)
{
    ledger *l = state;
    const char *id = json_string_value(json_object_get(row, "sweep"));
    const json_t *number = json_object_get(row, "point");
    size_t point = (size_t)json_integer_value(number);
    if (!id || strcmp(id, l->grid.id) != 0 || !json_is_integer(number) || point >= l->grid.points)
        return ps_reject(l->context, "this row is from a different sweep; give the same inputs and "
                                     "options, or another --output");
    if (!ps_grid_has_in_shard(&l->grid, point))
        return ps_reject(l->context, "this row is from a different shard; give the same --shard, "
                                     "or none to complete the whole sweep");
    if (l->wanted[point] && json_is_null(json_object_get(row, "error"))) {
        l->rows[point] = json_incref(row);
        l->wanted[point] = false;
    }
    return PS_OK;
}

static ps_status read_stored_rows(ledger *l)
{
    const char *path = l->arguments->files[PS_OUTPUT];
    struct stat kind;
    bool exists = stat(path, &kind) == 0;
    if (strcmp(path, "-") == 0 || (exists && !S_ISREG(kind.st_mode)))
        return ps_reject(l->context, "--resume needs --output with an ordinary file");
    return exists ? ps_read_rows(path, &l->style, take_stored_row, l, l->context) : PS_OK;
}

static ps_status write_point(ledger *l, size_t point)
{
    if (l->style.format == PS_TABLE)
        ps_terminal_clear(l->context);
    l->disordered |= point < l->next;
    l->next = point + 1;
    ps_status status = ps_write_row(l->file->stream, &l->style, l->rows[point], l->context);
    if (!l->keeps)
        json_decrefp(&l->rows[point]);
    return status;
}

/* Replaces the file by one with the rows that are known. */
static ps_status write_afresh(ledger *l)
{
    ps_write_row_header(l->file->stream, &l->style);
    for (size_t point = 0; point < l->grid.points; point++)
        if (l->rows[point])
            PS_TRY(write_point(l, point));
    return ps_outfile_publish(l->file, l->context);
}

static ps_status take_point(void *state, size_t point, const ps_result *result, ps_status status,
                            const char *error)
{
    ledger *l = state;
    l->rows[point] = ps_report_row(point, l->grid.id, result, status == PS_OK ? NULL : error);
    if (!l->rows[point])
        return ps_out_of_memory(l->context);
    l->ran++;
    l->errors += status != PS_OK;
    if (status == PS_FAILURE && l->failure[0] == '\0')
        ps_append(l->failure, sizeof l->failure, "point %zu: %s", point, error);

    if (l->rewrites)
        PS_TRY(write_point(l, point));
    for (size_t p = l->next; !l->rewrites && p < l->grid.points && (l->rows[p] || !l->wanted[p]);
         p++)
        if (l->wanted[p])
            PS_TRY(write_point(l, p));
    return ps_outfile_flush(l->file, 1, l->context);
}

static ps_status run_points(ledger *l)
{
    PS_TRY(write_afresh(l));
    PS_TRY(ps_sweep(&l->grid, l->wanted, take_point, l, l->context));
    ps_terminal_clear(l->context);
    if (!l->disordered)
        return PS_OK;
    ps_outfile_close(l->file);
    PS_TRY(ps_outfile_open(l->file, l->arguments->files[PS_OUTPUT], l->context));
    return write_afresh(l);
}

static ps_status draw(const ledger *l, ps_outfile *files)
{
    char title[PS_TITLE_SIZE];
    ps_sweep_picture picture = {ps_title(l->arguments, title), l->rows, l->grid.points, &l->style};
    if (files[PS_SVG].stream)
        PS_TRY(ps_write_sweep_chart(files[PS_SVG].stream, &picture, l->context));
    if (files[PS_HTML].stream)
        PS_TRY(ps_write_sweep_page(files[PS_HTML].stream, &picture, l->context));
    return PS_OK;
}

static ps_status keep_ledger(ledger *l, ps_experiment *experiment, ps_outfile *files)
{
    const ps_arguments *arguments = l->arguments;
    bool draws = files[PS_SVG].stream || files[PS_HTML].stream;
    l->rewrites = ps_outfile_is_replacement(l->file);
    l->keeps = draws || l->rewrites;
    if (draws && arguments->settings.no_bound)
        return ps_reject(l->context, "the chart needs the lower bound; leave out --no-bound");
    PS_TRY(ps_grid_init(&l->grid, &arguments->settings, &arguments->grid, experiment, l->context));
    l->rows = ps_alloc(&experiment->arena, l->grid.points, sizeof(json_t *));
    PS_NEW(&experiment->arena, l->wanted, l->grid.points);
    PS_TRY(ps_arena_check(&experiment->arena, l->context));
    for (size_t point = 0; point < l->grid.points; point++)
        l->wanted[point] = ps_grid_has_in_shard(&l->grid, point);
    PS_TRY(choose_style(l));
    if (arguments->resume)
        PS_TRY(read_stored_rows(l));
    PS_TRY(run_points(l));
    if (l->errors > 0)
        ps_warn(l->context, "%zu of %zu points could not run; their rows say why", l->errors,
                l->ran);
    if (l->failure[0] != '\0')
        return ps_fail(l->context, "%s", l->failure);
    return draw(l, files);
}

static ps_status sweep(const ps_arguments *arguments, ps_experiment *experiment, ps_outfile *files,
                       ps_context *context)
{
    ledger l = {.arguments = arguments, .file = &files[PS_OUTPUT], .context = context};
    ps_status status = keep_ledger(&l, experiment, files);
    for (size_t point = 0; l.rows && point < l.grid.points; point++)
        json_decref(l.rows[point]);
    json_decref(l.style.model);
    return status;
}

ps_status ps_command_sweep(const ps_arguments *arguments, ps_experiment *experiment,
                           ps_context *context)
{
    ps_arguments completed = *arguments;
    if (!completed.files[PS_OUTPUT])
        completed.files[PS_OUTPUT] = "-";
    return ps_with_outputs(sweep, &completed, experiment, context);
}
