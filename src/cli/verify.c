/* pktsync verify */
#include "cli/cli.h"

#include "output/output.h"
#include "verify/verify.h"

static ps_status check_network_files(const ps_arguments *arguments, ps_experiment *experiment,
                                     ps_findings *findings, ps_context *context)
{
    const char *const *files = arguments->files;
    ps_instance instance = {&experiment->network, &experiment->traffic,
                            (uint32_t)arguments->settings.max_hops};
    *findings = (ps_findings){.packets = ps_traffic_packets(instance.traffic),
                              .hops = PS_UNKNOWN,
                              .makespan = PS_UNKNOWN,
                              .lp_lower = PS_UNKNOWN,
                              .lower_bound = PS_UNKNOWN,
                              .max_hops = instance.max_hops};
    if (files[PS_CERTIFICATE])
        PS_TRY(ps_verify_certificate(files[PS_CERTIFICATE], &instance, findings, context));
    if (files[PS_PROOF])
        PS_TRY(ps_verify_proof(files[PS_PROOF], &instance, findings, context));

    ps_traffic routes;
    if (files[PS_PATHS]) {
        PS_TRY(ps_read_traffic(files[PS_PATHS], &(ps_input_options){.under_test = true},
                               instance.network, &routes, &experiment->arena, context));
        PS_TRY(ps_at(context, files[PS_PATHS], 0,
                     ps_verify_routes(&routes, &instance, findings, context)));
        instance.traffic = &routes; /* a schedule must keep to them */
    }
    if (files[PS_PCAP])
        PS_TRY(ps_verify_trace(files[PS_PCAP], &instance, findings, context));
    if (files[PS_SCHEDULE])
        PS_TRY(ps_verify_schedule(files[PS_SCHEDULE], &instance, findings, context));
    return PS_OK;
}

ps_status ps_command_verify(const ps_arguments *arguments, ps_experiment *experiment,
                            ps_context *context)
{
    const char *const *files = arguments->files;
    if (!files[PS_SCHEDULE] && !files[PS_PCAP] && !files[PS_PATHS] && !files[PS_CERTIFICATE] &&
        !files[PS_PROOF])
        return ps_reject(
            context,
            "nothing to verify; give --schedule, --pcap, --paths, --proof or --certificate");
    if (arguments->settings.jobs)
        return ps_command_verify_placement(arguments, experiment, context);
    PS_TRY(ps_experiment_load(experiment, &arguments->settings, context));
    ps_findings findings;
    if (arguments->settings.shop)
        PS_TRY(ps_verify_shop_schedule(files[PS_SCHEDULE], &experiment->result.shop, &findings,
                                       context));
    else
        PS_TRY(check_network_files(arguments, experiment, &findings, context));
    if (arguments->json)
        return ps_write_json_findings(stdout, &findings, context);
    ps_write_text_findings(stdout, &findings);
    return PS_OK;
}
