#include "problem/settings.h"

#include "generate/generate.h"

#include <float.h>
#include <math.h>
#include <string.h>

void ps_settings_init(ps_settings *settings)
{
    *settings = (ps_settings){
        .routing = {.method = ps_routings.rows, .buffer = PS_UNLIMITED, .gap = PS_DEFAULT_GAP},
        .shop.times = ps_distributions.rows,
        .schedule.algorithm = ps_algorithms.rows,
        .seed = 1,
        .time_limit = INFINITY,
        .effort = 1,
    };
}

ps_schedule_options ps_schedule_options_of(const ps_settings *settings)
{
    ps_schedule_options options = settings->schedule;
    options.seed = (uint64_t)settings->seed;
    options.time_limit = settings->time_limit;
    options.effort = fmax(settings->effort, DBL_MIN); /* there, 0 is the default */
    options.buffer = settings->routing.buffer != PS_UNLIMITED ? &settings->routing.buffer : NULL;
    return options;
}

bool ps_topology_is_file(const ps_topology_settings *topology)
{
    return topology->name && !topology->arrays && !ps_menu_find(&ps_generators, topology->name);
}

bool ps_traffic_is_file(const ps_traffic_settings *traffic)
{
    return traffic->name && !traffic->arrays && !ps_menu_find(&ps_patterns, traffic->name);
}

size_t ps_list_input_files(const ps_settings *settings, const char *paths[PS_MOST_INPUT_FILES])
{
    const char *const all[PS_MOST_INPUT_FILES] = {
        ps_topology_is_file(&settings->topology) ? settings->topology.name : NULL,
        ps_traffic_is_file(&settings->traffic) ? settings->traffic.name : NULL,
        settings->input.hosts,
        settings->shop.name,
        settings->placement.jobs,
        settings->placement.input.machine_times,
        settings->placement.input.windows,
    };
    size_t count = 0;
    for (size_t i = 0; i < PS_COUNT_OF(all); i++)
        if (all[i])
            paths[count++] = all[i];
    return count;
}

const char *ps_title(const ps_settings *settings, char title[PS_TITLE_SIZE])
{
    const char *names[] = {settings->topology.name, settings->traffic.name, settings->shop.name,
                           settings->shop.instance, settings->placement.jobs};
    char raw[PS_TITLE_SIZE] = "";
    for (size_t i = 0; i < PS_COUNT_OF(names); i++) {
        if (!names[i])
            continue;
        const char *slash = strrchr(names[i], '/');
        ps_append(raw, sizeof raw, "%s%s", *raw ? ", " : "", slash ? slash + 1 : names[i]);
    }
    ps_printable(raw, title, PS_TITLE_SIZE);
    return title;
}
