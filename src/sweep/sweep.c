/* A file gets each row as it finishes, so that no work is lost however the sweep
 * ends, and is put in order at the end. A pipe gets each as soon as those before it are done.
 *
 * In a compressed file each row is a member of its own at first, which hardly compresses, so such a
 * file is always written again at the end. */
#include "sweep/sweep.h"

#include "output/chart.h"
#include "output/endings.h"
#include "sweep/columns.h"
#include "sweep/identity.h"
#include "sweep/pictures.h"
#include "sweep/survey.h"
#include "sweep/workers.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const ps_sweep_options *options;
    ps_outfile *file; /* it may have no stream */
    ps_context *context;
    ps_study study;
    char id[PS_SWEEP_ID_SIZE];
    ps_row_style style;
    ps_row_store rows; /* each is dropped once written, unless `keeps` */
    bool *wanted;      /* by point: it is to run */
    bool keeps;        /* all rows are needed at the end */
    bool rewrites;     /* the output is a file that can be replaced */
    bool disordered;   /* a row was written before one that belongs ahead of it */
    size_t next;       /* one past the last point that was written */
    size_t stored, ran, errors;
    bool is_other_sweep;           /* the first stored row is not of this sweep */
    char failure[PS_MESSAGE_SIZE]; /* the first that is not the input's fault */
    ps_arena arena;
} ledger;

/* NULL if memory runs out. */
static json_t *make_row(const ledger *l, size_t point, const void *problem, const char *error)
{
    ps_settings settings = ps_grid_point(ps_grid_of(&l->study, point), point);
    ps_report report;
    ps_report_init_row(&report, point, l->id, error);
    l->study.type->report(problem, &settings, &report);
    json_t *row = json_incref(report.values);
    ps_report_free(&report);
    return row;
}

static ps_status choose_style(ledger *l)
{
    const char *path = l->options->output;
    ps_ending ending = ps_ending_of(path);
    if (l->options->json || ending == PS_ENDS_JSON_LINES)
        l->style.format = PS_JSON_LINES;
    else if (ending == PS_ENDS_JSON)
        l->style.format = PS_JSON_LIST;
    else
        l->style.format = l->file->stream && isatty(fileno(l->file->stream)) ? PS_TABLE : PS_CSV;
    const char *last_ending = path ? strrchr(path, '.') : NULL;
    l->style.may_read_csv = !l->options->json && last_ending && strcmp(last_ending, ".jsonl") != 0;
    l->style.model = make_row(l, 0, l->study.problem, "");
    ps_choose_columns(&l->study, &l->style);
    if (l->style.format == PS_TABLE)
        ps_fit_columns(&l->style, l->file->stream);
    return l->style.model ? PS_OK : ps_out_of_memory(l->context);
}

/* The first stored row may show that the sweep began in a release with fewer routings. */
static bool is_this_sweep(ledger *l, const char *id)
{
    bool is_first = l->stored++ == 0;
    if (strcmp(id, l->id) == 0)
        return true;
    if (!is_first || !l->options->grid.all_routings || !ps_match_earlier_routings(&l->study, id)) {
        l->is_other_sweep = is_first;
        return false;
    }
    ps_make_sweep_id(&l->study, l->id);
    ps_warn(l->context, "this sweep began when \"all\" meant %zu routings, and keeps to those",
            l->study.grids.items->axes[PS_AXIS_ROUTING].count);
    return true;
}

/* A point that could not run is tried again: it may have lacked memory. */
static ps_status take_stored_row(void *state, json_t *row)
{
    ledger *l = state;
    const char *id = json_string_value(json_object_get(row, "sweep"));
    const json_t *number = json_object_get(row, "point");
    size_t point = (size_t)json_integer_value(number);
    if (!id || !is_this_sweep(l, id) || !json_is_integer(number) || point >= l->study.points)
        return ps_reject(l->context, "this row is from a different sweep; give the same inputs and "
                                     "options, or another --output");
    if (!ps_is_in_shard(&l->study, point))
        return ps_reject(l->context, "this row is from a different shard; give the same --shard, "
                                     "or none to complete the whole sweep");
    if (l->wanted[point] && json_is_null(json_object_get(row, "error"))) {
        PS_TRY(ps_store_row(&l->rows, point, row, l->context));
        l->wanted[point] = false;
        return l->options->take_row(l->options->state, row);
    }
    return PS_OK;
}

static ps_status read_stored_rows(ledger *l)
{
    const char *path = l->options->output ? l->options->output : "-";
    struct stat kind;
    bool exists = stat(path, &kind) == 0;
    if (strcmp(path, "-") == 0 || (exists && !S_ISREG(kind.st_mode)))
        return ps_reject(l->context, "--resume needs --output with an ordinary file");
    return exists ? ps_read_rows(path, &l->style, take_stored_row, l, l->context) : PS_OK;
}

static ps_status write_row(ledger *l, size_t point, json_t *row)
{
    if (l->style.format == PS_TABLE)
        PS_TRY(ps_progress(l->context, "writing", 0));
    l->disordered |= point < l->next;
    bool is_first = l->next == 0;
    l->next = point + 1;
    return ps_write_row(l->file->stream, &l->style, row, is_first, l->context);
}

static ps_status write_stored_row(ledger *l, size_t point)
{
    json_t *row = ps_unpack_row(&l->rows, point);
    ps_status status = row ? write_row(l, point, row) : ps_out_of_memory(l->context);
    json_decref(row);
    if (!l->keeps)
        ps_drop_row(&l->rows, point);
    return status;
}

/* Starts the file, with the rows that are known. */
static ps_status write_afresh(ledger *l)
{
    l->next = 0;
    ps_write_row_header(l->file->stream, &l->style);
    for (size_t point = 0; point < l->study.points; point++)
        if (ps_has_row(&l->rows, point))
            PS_TRY(write_stored_row(l, point));
    return PS_OK;
}

/* A compressed pipe is flushed only at the end, or its bytes would depend on the threads' timing.
 */
static bool is_seen_growing(const ledger *l)
{
    return l->rewrites || !ps_outfile_is_compressed(l->file);
}

/* A pipe gets the rows that waited for the one just written. */
static ps_status write_waiting_rows(ledger *l)
{
    for (size_t point = l->next;
         point < l->study.points && (ps_has_row(&l->rows, point) || !l->wanted[point]); point++)
        if (l->wanted[point])
            PS_TRY(write_stored_row(l, point));
    return PS_OK;
}

static ps_status record_row(ledger *l, size_t point, json_t *row)
{
    bool is_due = l->rewrites || point == l->next;
    if (l->keeps || (l->file->stream && !is_due))
        PS_TRY(ps_store_row(&l->rows, point, row, l->context));
    if (!l->file->stream)
        return PS_OK;
    if (is_due)
        PS_TRY(write_row(l, point, row));
    if (!l->rewrites)
        PS_TRY(write_waiting_rows(l));
    if (!is_seen_growing(l))
        return ps_outfile_check(l->file, l->context);
    return ps_outfile_publish(l->file, l->context); /* an earlier file stays until this has a row */
}

static ps_status take_point(void *state, size_t point, const void *problem, ps_status status,
                            const char *error)
{
    ledger *l = state;
    json_t *row = make_row(l, point, problem, status == PS_OK ? NULL : error);
    if (!row)
        return ps_out_of_memory(l->context);
    l->ran++;
    l->errors += status != PS_OK;
    if (status == PS_FAILURE && l->failure[0] == '\0')
        ps_append(l->failure, sizeof l->failure, "point %zu: %s", point, error);

    /* The row goes to the file first, so that it is kept if its taker cancels the sweep. */
    status = record_row(l, point, row);
    if (status == PS_OK)
        status = l->options->take_row(l->options->state, row);
    json_decref(row);
    return status;
}

static ps_status finish_file(ledger *l)
{
    if (l->disordered || (l->rewrites && ps_outfile_is_compressed(l->file))) {
        ps_outfile_close(l->file);
        PS_TRY(ps_outfile_open(l->file, l->options->output, l->context));
        PS_TRY(write_afresh(l));
    }
    ps_write_row_footer(l->file->stream, &l->style);
    return l->ran > 0 ? ps_outfile_publish(l->file, l->context)
                      : ps_outfile_flush(l->file, 1, l->context);
}

static ps_status run_points(ledger *l)
{
    if (l->file->stream) {
        PS_TRY(write_afresh(l));
        PS_TRY(is_seen_growing(l) ? ps_outfile_flush(l->file, 1, l->context) : PS_OK);
    }
    PS_TRY(ps_run_points(&l->study, l->wanted, take_point, l, l->context));
    PS_TRY(ps_progress(l->context, "writing", 0));
    return l->file->stream ? finish_file(l) : PS_OK;
}

static ps_status keep_ledger(ledger *l, ps_outfile *files)
{
    PS_NEW(&l->arena, l->wanted, l->study.points);
    PS_TRY(ps_arena_check(&l->arena, l->context));
    for (size_t point = 0; point < l->study.points; point++)
        l->wanted[point] = ps_is_in_shard(&l->study, point);
    ps_make_sweep_id(&l->study, l->id);
    PS_TRY(choose_style(l));
    PS_TRY(ps_row_store_init(&l->rows, l->style.model, l->study.points, l->context));
    PS_TRY(ps_check_chart_keys(l->options->grid.x, l->options->grid.y, l->style.model, l->context));
    if (l->options->resume)
        PS_TRY(read_stored_rows(l));
    PS_TRY(run_points(l));
    if (l->errors > 0)
        ps_warn(l->context, "%zu of %zu points could not run; their rows say why", l->errors,
                l->ran);
    if (l->failure[0] != '\0')
        return ps_fail(l->context, "%s", l->failure);
    return ps_draw_sweep(&l->study, &l->rows, files, &l->arena, l->context);
}

static ps_status sweep(const ps_problem_type *type, void *problem, const ps_settings *settings,
                       const ps_sweep_options *options, ps_outfile *files, bool *is_other_sweep,
                       ps_context *context)
{
    ledger l = {.options = options, .file = &files[PS_OUTPUT], .context = context};
    l.rewrites = ps_outfile_is_replacement(l.file);
    l.keeps = files[PS_SVG].stream || files[PS_HTML].stream || l.rewrites;
    ps_status status =
        ps_survey(&l.study, type, problem, settings, &options->grid, &l.arena, context);
    if (status == PS_OK)
        status = keep_ledger(&l, files);
    *is_other_sweep = l.is_other_sweep;
    ps_row_store_free(&l.rows);
    json_decref(l.style.model);
    ps_arena_free(&l.arena);
    return status;
}

ps_status ps_sweep(const ps_problem_type *type, void *problem, const ps_settings *settings,
                   const ps_sweep_options *options, ps_outfile files[PS_FILE_COUNT],
                   ps_context *context)
{
    bool draws = files[PS_SVG].stream || files[PS_HTML].stream, is_other_sweep;
    bool has_load = options->grid.axes[PS_AXIS_LOAD].count > 0;
    if (draws && settings->routing.no_bound && !options->grid.y && !has_load)
        return ps_reject(context,
                         "the chart needs the lower bound; leave out --no-bound, or give --y");
    ps_status status = sweep(type, problem, settings, options, files, &is_other_sweep, context);
    if (!is_other_sweep || ps_check_can_read_again(settings, &(ps_context){0}) != PS_OK)
        return status;

    /* The stored rows may be those of release 0.2.0, where two defaults were different. */
    ps_settings earlier = *settings;
    earlier.traffic.draws_once = true;
    earlier.topology.relay = !settings->topology.no_relay;
    ps_reset_problem(type, problem);
    status = sweep(type, problem, &earlier, options, files, &is_other_sweep, context);
    if (!is_other_sweep)
        ps_warn(context, "this sweep began in release 0.2.0, and keeps to its defaults: hosts "
                         "relay, and uniform means uniform:1; give another --output to start anew");
    return status;
}
