/* pktsync sweep. A file gets each row as it finishes, so that no work is lost however the sweep
 * ends, and is put in order at the end. A pipe gets each as soon as those before it are done. */
#include "experiment/sweep.h"
#include "cli/columns.h"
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
    size_t stored, ran, errors;
    char failure[PS_MESSAGE_SIZE]; /* the first that is not the input's fault */
} ledger;

static ps_status choose_style(ledger *l)
{
    const char *path = l->arguments->files[PS_OUTPUT], *ending = strrchr(path, '.');
    bool json = l->arguments->json || (ending && strcmp(ending, ".jsonl") == 0);
    l->style.format = json ? PS_JSON_LINES : isatty(fileno(l->file->stream)) ? PS_TABLE : PS_CSV;
    ps_experiment_describe(l->grid.inputs, l->grid.settings);
    l->style.model = ps_report_row(0, "", &l->grid.inputs->result, "");
    ps_choose_columns(&l->grid, &l->style);
    return l->style.model ? PS_OK : ps_out_of_memory(l->context);
}

/* The first stored row says which sweep it is. */
static bool is_this_sweep(ledger *l, const char *id)
{
    size_t points = l->grid.points;
    if (l->stored++ > 0 || !ps_grid_take_id(&l->grid, id))
        return strcmp(id, l->grid.id) == 0;
    if (l->grid.points < points)
        ps_warn(l->context, "this sweep began when \"all\" meant %zu routings, and keeps to those",
                l->grid.axes[PS_AXIS_ROUTING].count);
    return true;
}

/* A point that could not run is tried again: it may have lacked memory. */
static ps_status take_stored_row(void *state, json_t *row)
{
    ledger *l = state;
    const char *id = json_string_value(json_object_get(row, "sweep"));
    const json_t *number = json_object_get(row, "point");
    size_t point = (size_t)json_integer_value(number);
    if (!id || !is_this_sweep(l, id) || !json_is_integer(number) || point >= l->grid.points)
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

/* Starts the file, with the rows that are known. */
static ps_status write_afresh(ledger *l)
{
    ps_write_row_header(l->file->stream, &l->style);
    for (size_t point = 0; point < l->grid.points; point++)
        if (l->rows[point])
            PS_TRY(write_point(l, point));
    return ps_outfile_flush(l->file, 1, l->context);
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
    return ps_outfile_publish(l->file, l->context); /* an earlier file stays until this has a row */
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
    PS_TRY(write_afresh(l));
    return ps_outfile_publish(l->file, l->context);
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
    return ps_with_outputs(sweep, arguments, experiment, context);
}
