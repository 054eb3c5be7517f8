/* A libFuzzer harness for every parser. An input's first line names the parser or the format, and
 * the rest is its text. It is also built without libFuzzer, with replay.c. */
#include "api/values.h"
#include "base/tempfile.h"
#include "base/text.h"
#include "generate/generate.h"
#include "input/input.h"
#include "input/placement/jobs.h"
#include "input/shop/shop.h"
#include "input/traffic/amount.h"
#include "output/output.h"
#include "output/rows.h"
#include "problem/routing.h"
#include "verify/verify.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A ring of six with all-to-all traffic, and the text under test. */
typedef struct {
    ps_routing_problem e;
    ps_settings settings;
    ps_shop_template shop_template;
    ps_placement_instance jobs;
    const char *path, *text;
    const ps_file_format *format; /* if the parser is named for one */
    ps_instance instance;
    ps_findings findings;
    ps_context context;
} trial;

static ps_tempfile hold(const void *bytes, size_t size)
{
    ps_tempfile file;
    ps_context context = {0};
    if (ps_tempfile_create(&file, bytes, size, &context) != PS_OK) {
        fprintf(stderr, "%s\n", context.message);
        abort();
    }
    return file;
}

static ps_status text(trial *t)
{
    ps_source source;
    ps_text lines = {0};
    char *line = NULL, normal[PS_NAME_SIZE];
    ps_status status = ps_source_open(&source, t->path, &t->context);
    if (status == PS_OK)
        status = ps_text_open(&lines, &source, &t->context);
    while (status == PS_OK && (status = ps_text_line(&lines, &line)) == PS_OK && line)
        if (ps_normalize(line, normal))
            ps_printable(line, normal, sizeof normal);
    ps_text_close(&lines);
    ps_source_close(&source);
    return status;
}

static ps_status topology(trial *t)
{
    ps_network network;
    PS_TRY(ps_read_network(t->path, &t->settings.input, &network, &t->e.arena, &t->context));
    return ps_time_links(&network,
                         &(ps_timing_options){"capacity", "delay", .default_capacity = "1Gbps"},
                         &t->context);
}

static ps_status traffic(trial *t)
{
    ps_input_options options = {.fractions = true};
    return ps_read_traffic(t->path, &options, &t->e.network, &t->e.base, &t->e.arena, &t->context);
}

/* Without scaling, sizes and rates are rounded to packets. */
static ps_status units(trial *t)
{
    return ps_read_traffic(t->path, &(ps_input_options){.duration = "0.3s"}, &t->e.network,
                           &t->e.base, &t->e.arena, &t->context);
}

/* What is read with its releases is also exported. */
static ps_status replay(trial *t)
{
    ps_input_options options = {.replay = true, .fractions = strlen(t->text) % 2 == 0};
    PS_TRY(ps_read_traffic(t->path, &options, &t->e.network, &t->e.base, &t->e.arena, &t->context));
    if (t->e.base.timed.count == 0)
        return PS_OK;
    FILE *nowhere = fopen("/dev/null", "w");
    if (!nowhere)
        return PS_FAILURE;
    ps_status status = ps_write_timed_traffic(nowhere, &t->e.network, &t->e.base, &t->context);
    return fclose(nowhere) == 0 ? status : PS_FAILURE;
}

/* A format is read both when it is named and when it has to be recognised. */
static ps_status named_format(trial *t)
{
    ps_status status = topology(t);
    if (status == PS_FAILURE || (status = traffic(t)) == PS_FAILURE)
        return status;
    t->settings.input.format = t->format;
    if (ps_format_for(&t->settings.input, true))
        return topology(t);
    return ps_read_traffic(t->path, &t->settings.input, &t->e.network, &t->e.base, &t->e.arena,
                           &t->context);
}

static ps_status geography(trial *t)
{
    ps_network network;
    PS_TRY(ps_read_network(t->path, &t->settings.input, &network, &t->e.arena, &t->context));
    return ps_time_links(&network, &(ps_timing_options){.delay = "geo", .default_delay = "1ms"},
                         &t->context);
}

static ps_status hosts(trial *t)
{
    static const uint8_t empty_capture[24] = {0xd4, 0xc3, 0xb2, 0xa1,     2,
                                              0,    4,    0,    [17] = 1, [20] = 1};
    ps_tempfile capture = hold(empty_capture, sizeof empty_capture);
    ps_status status = ps_read_traffic(capture.path, &(ps_input_options){.hosts = t->path},
                                       &t->e.network, &t->e.base, &t->e.arena, &t->context);
    ps_tempfile_remove(&capture);
    return status;
}

static ps_status shop(trial *t)
{
    PS_TRY(ps_read_shop(t->path, NULL, &t->shop_template, &t->e.arena, &t->context));
    return ps_template_instantiate(&t->shop_template, 2, ps_distributions.rows, 1,
                                   &t->e.result.shop, &t->e.arena, &t->context);
}

static ps_status read_placing(trial *t, ps_job_options options)
{
    static const char three[] = "a,0,5\nb,1,4,3\nc,2,3\n";
    ps_tempfile file = hold(three, strlen(three));
    ps_status status =
        ps_read_jobs(file.path, &options, &t->e.network, &t->jobs, &t->e.arena, &t->context);
    ps_tempfile_remove(&file);
    return status;
}

static ps_status jobs(trial *t)
{
    return ps_read_jobs(t->path, &t->settings.placement.input, &t->e.network, &t->jobs, &t->e.arena,
                        &t->context);
}

static ps_status machine_times(trial *t)
{
    return read_placing(t, (ps_job_options){.machine_times = t->path});
}

static ps_status windows(trial *t)
{
    return read_placing(t, (ps_job_options){.windows = t->path, .period = "10"});
}

static ps_status placement(trial *t)
{
    PS_TRY(read_placing(t, t->settings.placement.input));
    return ps_verify_placement(t->path, &t->jobs, &t->e.network, &(ps_score){0}, &t->context);
}

static ps_status schedule(trial *t)
{
    return ps_verify_schedule(t->path, &t->instance, &t->findings, &t->context);
}

static ps_status trace(trial *t)
{
    return ps_verify_trace(t->path, &t->instance, &t->findings, &t->context);
}

static ps_status certificate(trial *t)
{
    return ps_verify_certificate(t->path, &t->instance, &t->findings, &t->context);
}

static ps_status proof(trial *t)
{
    t->e.network.links[0].service = 3;
    t->e.network.links[1].delay = 2;
    return ps_verify_proof(t->path, &t->instance, &t->findings, &t->context);
}

/* One pair has two fixed paths and a free demand, and the buffers hold one packet. */
static ps_status add_releases(trial *t)
{
    static const char rows[] = "source,destination,packets,path,release\n0,2,2,0>1>2,1\n"
                               "0,2,1,0>5>4>3>2,0\n0,2,1,,3\n1,2,3,,2\n";
    static const int64_t buffer = 1;
    ps_releases *releases;
    ps_tempfile file = hold(rows, strlen(rows));
    ps_status status = ps_read_traffic(file.path, &t->settings.input, &t->e.network, &t->e.traffic,
                                       &t->e.arena, &t->context);
    ps_tempfile_remove(&file);
    if (status != PS_OK || !PS_NEW(&t->e.arena, releases, 1))
        return PS_FAILURE;
    t->instance.buffer = &buffer;
    t->instance.releases = releases;
    return ps_releases_from_rows(&t->e.network, &t->e.traffic, false, releases, &t->e.arena,
                                 &t->context);
}

static ps_status timed_schedule(trial *t)
{
    PS_TRY(add_releases(t));
    return schedule(t);
}

static ps_status timed_proof(trial *t)
{
    PS_TRY(add_releases(t));
    return proof(t);
}

static ps_status shop_schedule(trial *t)
{
    PS_TRY(ps_generate_shop("robots:3x3,3", 1, &t->shop_template, &t->e.arena, &t->context));
    PS_TRY(ps_template_instantiate(&t->shop_template, 1, ps_distributions.rows, 1,
                                   &t->e.result.shop, &t->e.arena, &t->context));
    return ps_verify_shop_schedule(t->path, &t->e.result.shop, &t->findings, &t->context);
}

static ps_status ignore_row(void *state, json_t *row)
{
    (void)state, (void)row;
    return PS_OK;
}

static ps_status rows(trial *t)
{
    ps_report model;
    ps_report_init_row(&model, 0, "", "");
    ps_routing_problem_type.report(&t->e, &t->settings, &model);
    ps_row_style style = {t->text[0] == '{' ? PS_JSON_LINES : PS_CSV, .model = model.values};
    ps_status status = ps_read_rows(t->path, &style, ignore_row, NULL, &t->context);
    ps_report_free(&model);
    return status;
}

/* What is typed: a list, two nodes, a pattern. */
static ps_status words(trial *t)
{
    ps_option option = {.least = 1};
    ps_neighbours pair;
    if (ps_menu_find(&ps_patterns, t->text) && strlen(t->text) < 14)
        return ps_generate_traffic(t->text, 1, &t->e.network, &t->e.base, &t->e.arena, &t->context);
    ps_parse_size(t->text, &(int64_t){0}, &t->context);
    ps_parse_seconds(t->text, &(double){0}, &t->context);
    ps_find_neighbours(&t->e.network, t->text, &pair, &t->context);
    return ps_parse_list(&option, t->text, &(ps_values){0}, &t->e.arena, &t->context);
}

static const struct {
    const char *name;
    ps_status (*parse)(trial *t);
} parsers[] = {{"text", text},
               {"topology", topology},
               {"traffic", traffic},
               {"units", units},
               {"replay", replay},
               {"geography", geography},
               {"hosts", hosts},
               {"shop", shop},
               {"jobs", jobs},
               {"machine-times", machine_times},
               {"windows", windows},
               {"placement", placement},
               {"schedule", schedule},
               {"trace", trace},
               {"certificate", certificate},
               {"proof", proof},
               {"timed-schedule", timed_schedule},
               {"timed-proof", timed_proof},
               {"shop-schedule", shop_schedule},
               {"rows", rows},
               {"words", words}};

/* No text may look like a failure of the machine, or be refused without a message. */
static void try_parser(ps_status (*parse)(trial *t), trial t, const uint8_t *data, size_t size)
{
    ps_tempfile file = hold(data, size);
    t.path = file.path;
    t.instance = (ps_instance){.network = &t.e.network, .traffic = &t.e.traffic};
    ps_settings_init(&t.settings);
    t.settings.topology.name = "ring:6";
    t.settings.traffic.name = "all-to-all";
    t.text = ps_copy(&t.e.arena, (const char *)data, size);
    ps_status status =
        t.text && ps_routing_problem_type.load(&t.e, &t.settings, &t.context) == PS_OK ? parse(&t)
                                                                                       : PS_FAILURE;
    if (status == PS_FAILURE || (status != PS_OK && t.context.message[0] == '\0')) {
        fprintf(stderr, "status %d: %s\n", status, t.context.message);
        abort();
    }
    ps_routing_problem_type.free(&t.e);
    ps_tempfile_remove(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char name[32] = "";
    const uint8_t *end = memchr(data, '\n', size < sizeof name ? size : sizeof name);
    if (!end)
        return -1;
    memcpy(name, data, (size_t)(end - data));
    trial t = {.format = ps_menu_find(&ps_file_formats, name)};
    ps_status (*parse)(trial *) = t.format ? named_format : NULL;
    for (size_t i = 0; i < PS_COUNT_OF(parsers); i++)
        parse = strcmp(name, parsers[i].name) == 0 ? parsers[i].parse : parse;
    if (!parse)
        return -1;
    try_parser(parse, t, end + 1, size - (size_t)(end + 1 - data));
    return 0;
}
