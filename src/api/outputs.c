#include "api/outputs.h"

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

static bool is_read(const char *path, const ps_settings *settings)
{
    const char *inputs[PS_MOST_INPUT_FILES];
    size_t count = ps_list_input_files(settings, inputs);
    for (size_t i = 0; i < count; i++)
        if (ps_same_file(path, strcmp(inputs[i], "-") == 0 ? "/dev/stdin" : inputs[i]))
            return true;
    return false;
}

static bool is_input(const char *path, const ps_request *request)
{
    const ps_grid_options *grid = &request->grid;
    bool found = is_read(path, &request->settings);
    for (size_t i = 0; i < grid->more_topologies.count; i++)
        found |= is_read(path, &(ps_settings){.topology.name = grid->more_topologies.items[i]});
    for (size_t i = 0; i < grid->more_traffic.count; i++)
        found |= is_read(path, &(ps_settings){.traffic.name = grid->more_traffic.items[i]});
    return found;
}

static ps_status check_output(const ps_request *request, size_t index, ps_context *context)
{
    const char *path = request->files[index];
    if (!is_standard(path) && access(path, F_OK) == 0 && is_input(path, request))
        return ps_reject(context, "%s: this is an input; write to another file", path);
    for (size_t i = 0; i < index; i++)
        if (request->files[i] && collide(path, request->files[i]))
            return ps_reject(context, "%s: two outputs would go here; give each its own file",
                             is_standard(path) ? request->files[i] : path);
    if (index == PS_PCAP && is_standard(path) && isatty(STDOUT_FILENO))
        return ps_reject(context, "a trace is not text; pipe it into wireshark -k -i -");
    return PS_OK;
}

ps_status ps_open_outputs(const ps_request *request, ps_outfile files[PS_FILE_COUNT],
                          ps_context *context)
{
    const char *const *paths = request->files;
    for (size_t i = 0; i < PS_FILE_COUNT; i++)
        if (paths[i])
            PS_TRY(check_output(request, i, context));
    for (size_t i = 0; i < PS_FILE_COUNT; i++)
        if (paths[i])
            PS_TRY(ps_outfile_open(&files[i], is_standard(paths[i]) ? "-" : paths[i], context));
    return PS_OK;
}

bool ps_writes_standard_output(const ps_request *request)
{
    for (size_t i = 0; i < PS_FILE_COUNT && request->command->bit != PS_VERIFY; i++)
        if (is_standard(request->files[i]))
            return true;
    return false;
}
