/* pktsync verify */
#include "cli/cli.h"

#include "output/output.h"
#include "verify/verify.h"

#include <string.h>

static ps_status check_usage(const ps_arguments *arguments, ps_context *context)
{
    int given = 0, piped = (strcmp(arguments->settings.topology, "-") == 0) +
                           (strcmp(arguments->settings.traffic, "-") == 0);
    for (size_t i = 0; i < PS_FILE_COUNT; i++) {
        given += arguments->files[i] != NULL;
        piped += arguments->files[i] && strcmp(arguments->files[i], "-") == 0;
    }
    if (given == 0)
        return ps_reject(context,
                         "nothing to verify; give --schedule, --pcap, --paths or --certificate");
    if (piped > 1)
        return ps_reject(context, "only one input can come from standard input");
    return PS_OK;
}

ps_status ps_command_verify(const ps_arguments *arguments, ps_experiment *experiment,
                            ps_context *context)
{
    const char *const *files = arguments->files;
    PS_TRY(check_usage(arguments, context));
    PS_TRY(ps_experiment_load(experiment, &arguments->settings, context));
    ps_instance instance = {&experiment->network, &experiment->traffic,
                            (uint32_t)arguments->settings.max_hops};
    ps_findings findings = {.packets = ps_traffic_packets(instance.traffic),
                            .hops = PS_UNKNOWN,
                            .makespan = PS_UNKNOWN,
                            .lower_bound = PS_UNKNOWN};
    if (files[PS_CERTIFICATE])
        PS_TRY(ps_verify_certificate(files[PS_CERTIFICATE], &instance, &findings, context));

    ps_traffic routes;
    if (files[PS_PATHS]) {
        PS_TRY(ps_read_traffic(files[PS_PATHS], &(ps_input_options){0}, instance.network, &routes,
                               &experiment->arena, context));
        PS_TRY(ps_at(context, files[PS_PATHS], 0,
                     ps_verify_routes(&routes, &instance, &findings, context)));
        instance.traffic = &routes; /* a schedule must keep to them */
    }
    if (files[PS_PCAP])
        PS_TRY(ps_verify_trace(files[PS_PCAP], &instance, &findings, context));
    if (files[PS_SCHEDULE])
        PS_TRY(ps_verify_schedule(files[PS_SCHEDULE], &instance, &findings, context));

    if (arguments->json)
        return ps_write_json_findings(stdout, &findings, context);
    ps_write_text_findings(stdout, &findings);
    return PS_OK;
}
