#include "cli/outputs.h"

#include "cli/signals.h"
#include "cli/terminal.h"

#include <string.h>
#include <unistd.h>

static bool is_standard(const char *path)
{
    return path && (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0);
}

/* Standard output may have been sent to a file. */
static bool collide(const char *a, const char *b)
{
    return (is_standard(a) && is_standard(b)) ||
           ps_same_file(is_standard(a) ? "/dev/stdout" : a, is_standard(b) ? "/dev/stdout" : b);
}

static ps_status check_output(const ps_arguments *arguments, size_t index, ps_context *context)
{
    const char *path = arguments->files[index];
    const char *inputs[] = {
        arguments->settings.topology,       arguments->settings.traffic,
        arguments->settings.input.hosts,    arguments->settings.shop,
        arguments->settings.jobs,           arguments->settings.placing.machine_times,
        arguments->settings.placing.windows};
    for (size_t i = 0; i < PS_COUNT_OF(inputs) && !is_standard(path); i++)
        if (inputs[i] && (i > 1 || ps_names_file(inputs[i], i == 0)) && access(path, F_OK) == 0 &&
            ps_same_file(path, strcmp(inputs[i], "-") == 0 ? "/dev/stdin" : inputs[i]))
            return ps_reject(context, "%s: this is an input; write to another file", path);
    for (size_t i = 0; i < index; i++)
        if (arguments->files[i] && collide(path, arguments->files[i]))
            return ps_reject(context, "%s: two outputs would go here; give each its own file",
                             is_standard(path) ? arguments->files[i] : path);
    if (index == PS_PCAP && is_standard(path) && isatty(STDOUT_FILENO))
        return ps_reject(context, "a trace is not text; pipe it into wireshark -k -i -");
    return PS_OK;
}

static ps_status open_all(const ps_arguments *arguments, ps_outfile *files, ps_context *context)
{
    bool displaced = false;
    for (size_t i = 0; i < PS_FILE_COUNT; i++)
        if (arguments->files[i])
            PS_TRY(check_output(arguments, i, context));
    for (size_t i = 0; i < PS_FILE_COUNT; i++) {
        const char *path = is_standard(arguments->files[i]) ? "-" : arguments->files[i];
        displaced |= is_standard(path);
        if (path)
            PS_TRY(ps_outfile_open(&files[i], path, context));
    }
    return displaced ? PS_OK : ps_outfile_open(&files[PS_REPORT], "-", context);
}

ps_status ps_with_outputs(ps_producer *produce, const ps_arguments *arguments,
                          ps_experiment *experiment, ps_context *context)
{
    ps_outfile files[PS_OUTPUT_COUNT] = {0};
    ps_watch_files(files, PS_OUTPUT_COUNT);
    ps_status status = open_all(arguments, files, context);
    if (status == PS_OK)
        status = produce(arguments, experiment, files, context);
    if (status == PS_OK)
        status = ps_outfile_commit(files, PS_OUTPUT_COUNT, context);
    for (size_t i = 0; i < PS_OUTPUT_COUNT; i++)
        ps_outfile_close(&files[i]);
    ps_watch_files(NULL, 0);
    return status;
}

const char *ps_title(const ps_arguments *arguments, char title[PS_TITLE_SIZE])
{
    const char *inputs[] = {arguments->settings.topology, arguments->settings.traffic,
                            arguments->settings.shop, arguments->settings.instance,
                            arguments->settings.jobs};
    char raw[PS_TITLE_SIZE] = "";
    for (size_t i = 0; i < PS_COUNT_OF(inputs); i++) {
        if (!inputs[i])
            continue;
        const char *slash = ps_names_file(inputs[i], i == 0) ? strrchr(inputs[i], '/') : NULL;
        ps_append(raw, sizeof raw, "%s%s", *raw ? ", " : "", slash ? slash + 1 : inputs[i]);
    }
    ps_printable(raw, title, PS_TITLE_SIZE);
    return title;
}

ps_status ps_print_report(const ps_arguments *arguments, const ps_result *result, ps_outfile *files,
                          ps_context *context)
{
    PS_TRY(ps_outfile_flush(files, PS_FILE_COUNT, context));
    ps_terminal_clear(context);
    FILE *stream = files[PS_REPORT].stream ? files[PS_REPORT].stream : stderr;
    if (arguments->json)
        return ps_write_json_report(stream, result, context);
    ps_write_text_report(stream, result);
    return PS_OK;
}
