#include "cli/options.h"

#include "base/number.h"
#include "base/parallel.h"

#include <string.h>

#define AT(member) offsetof(ps_arguments, member)

enum { ROUTING = PS_RUN | PS_ROUTE, SOLVING = ROUTING | PS_VERIFY, ALL = SOLVING | PS_EXPORT };

/* clang-format off */
const ps_option ps_options[] = {
    {"packets", "N", ALL, PS_COUNT, AT(settings.packets),
     .help = "multiply every count by N", .least = 1},
    {"total", "N", ALL, PS_COUNT, AT(settings.total),
     .help = "scale the traffic to exactly N packets", .least = 1},

    {"format", "NAME", ALL, PS_NAME, AT(settings.input.format),
     .help = "the input's format (default: by content):", .menu = &ps_file_formats},
    {"traffic-format", "NAME", ALL, PS_NAME, AT(settings.input.traffic_format),
     .help = "the same, for TRAFFIC", .menu = &ps_file_formats},
    {"undirected", NULL, ALL, PS_FLAG, AT(settings.input.undirected),
     .help = "take each edge of the file as two links"},
    {"largest-component", NULL, ALL, PS_FLAG, AT(settings.largest_component),
     .help = "keep only the largest part in which all nodes connect"},
    {"hosts", "FILE", ALL, PS_TEXT, AT(settings.input.hosts),
     .help = "prefix,node rows that place a capture's addresses"},

    {"capacity", "ATTR[:UNIT]", SOLVING, PS_TEXT, AT(settings.timing.capacity),
     .help = "the link attribute with capacities, such as 10Gbps"},
    {"default-capacity", "RATE", SOLVING, PS_TEXT, AT(settings.timing.default_capacity),
     .help = "the capacity of links that have none"},
    {"packet-size", "BYTES", SOLVING, PS_COUNT, AT(settings.timing.packet_size),
     .help = "with capacities: the size of a packet (default 1500)", .least = 1},
    {"delay", "ATTR[:UNIT]", SOLVING, PS_TEXT, AT(settings.timing.delay),
     .help = "the link attribute with delays, such as 2ms"},

    {"routing", "NAME", ROUTING, PS_NAME, AT(settings.routing),
     .help = "how paths are chosen (default lp):", .menu = &ps_routings},
    {"max-hops", "H", SOLVING, PS_COUNT, AT(settings.max_hops),
     .help = "allow only paths of at most H links", .least = 1, .most = PS_MAX_NODES},
    {"gap", "X", ROUTING, PS_REAL, AT(settings.gap),
     .help = "solve the LP to this relative gap, with no effort limit", .most = 1},
    {"time-limit", "SECONDS", ROUTING, PS_REAL, AT(settings.time_limit),
     .help = "stop the LP after this long"},

    {"algorithm", "NAME", PS_RUN, PS_NAME, AT(settings.schedule.algorithm),
     .help = "how links choose the next packet (default sync):", .menu = &ps_algorithms},
    {"round", "N", PS_RUN, PS_COUNT, AT(settings.schedule.round),
     .help = "the round length of sync and sync-paper, in ticks", .least = 1},

    {"json", NULL, SOLVING, PS_FLAG, AT(json),
     .help = "print the report as a JSON object"},
    {"pcap", "FILE", PS_RUN | PS_VERIFY, PS_TEXT, AT(files[PS_PCAP]),
     .help = "a trace for Wireshark, with one frame per hop"},
    {"schedule", "FILE", PS_RUN | PS_VERIFY, PS_TEXT, AT(files[PS_SCHEDULE]),
     .help = "every hop and its start, as CSV"},
    {"paths", "FILE", SOLVING, PS_TEXT, AT(files[PS_PATHS]),
     .help = "the paths, as CSV that also serves as TRAFFIC"},
    {"certificate", "FILE", SOLVING, PS_TEXT, AT(files[PS_CERTIFICATE]),
     .help = "link lengths that prove the lower bound, as CSV"},

    {"to", "NAME", PS_EXPORT, PS_NAME, AT(to),
     .help = "the format to write (default: by FILE's ending, or gml):", .menu = &ps_graph_formats},
    {"output", "FILE", PS_EXPORT, PS_TEXT, AT(files[PS_OUTPUT]),
     .help = "where to write (default: standard output)"},

    {"seed", "N", ALL, PS_COUNT, AT(settings.seed),
     .help = "the seed of any random choice (default 1)"},
    {"threads", "N", ALL, PS_COUNT, AT(threads),
     .help = "use N threads (default: one per core)", .least = 1, .most = PS_MAX_THREADS},
    {"help", NULL, ALL, PS_FLAG, AT(help),
     .help = "print this help"},
};
/* clang-format on */

const size_t ps_option_count = PS_COUNT_OF(ps_options);

static ps_status check_range(const ps_option *option, const char *text, double value,
                             ps_context *context)
{
    if (value < option->least)
        return ps_reject(context, "%s is too small; give at least %.0f", text, option->least);
    if (option->most > 0 && value > option->most)
        return ps_reject(context, "%s is too large; give at most %.0f", text, option->most);
    return PS_OK;
}

static ps_status store(const ps_option *option, const char *text, void *place, ps_context *context)
{
    ps_amount amount;
    const void *row;
    switch (option->kind) {
    case PS_FLAG:
        *(bool *)place = true;
        return text ? ps_reject(context, "this takes no value") : PS_OK;
    case PS_TEXT:
        *(const char **)place = text;
        return *text ? PS_OK : ps_reject(context, "the value is empty");
    case PS_COUNT:
        PS_TRY(ps_parse_count(text, PS_DECIMAL_UNKNOWN, place, context));
        return check_range(option, text, (double)*(int64_t *)place, context);
    case PS_REAL:
        PS_TRY(ps_parse_amount(text, PS_DECIMAL_POINT, &amount, context));
        *(double *)place = ps_amount_value(amount);
        return check_range(option, text, *(double *)place, context);
    case PS_NAME:
        row = ps_menu_choose(option->menu, text, context);
        memcpy(place, &row, sizeof row);
        return row ? PS_OK : PS_BAD_INPUT;
    }
    return PS_OK;
}

/* Names must be whole: an abbreviation in a script would break when an option is added. */
static ps_status find_option(const ps_command *command, const char *word, const ps_option **found,
                             ps_context *context)
{
    char name[64] = "";
    const char *start = strcmp(word, "-h") == 0 ? "help" : word + strspn(word, "-");
    ps_append(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    ps_guess guess = {.typed = name};
    for (*found = ps_options; *found < ps_options + ps_option_count; ++*found) {
        bool applies = (*found)->commands & command->bit;
        if (strcmp((*found)->name, name) == 0 && (word[1] == '-' || word[2] == '\0'))
            return applies ? PS_OK
                           : ps_reject(context, "%s takes no --%s; see pktsync %s --help",
                                       command->choice.name, name, command->choice.name);
        if (applies)
            ps_guess_consider(&guess, (*found)->name);
    }
    if (guess.best)
        return ps_reject(context, "unknown option %.64s; did you mean --%s?", word, guess.best);
    return ps_reject(context, "unknown option %.64s; see pktsync %s --help", word,
                     command->choice.name);
}

/* Moves `*words` to the last word that the option uses. */
static ps_status take_option(const ps_command *command, char ***words, ps_arguments *arguments,
                             ps_context *context)
{
    const ps_option *option;
    PS_TRY(find_option(command, **words, &option, context));
    const char *equals = strchr(**words, '='), *text = equals ? equals + 1 : NULL;
    if (option->kind != PS_FLAG && !text) {
        text = *++*words;
        if (!text || ps_starts_with(text, "--"))
            return ps_reject(context, "--%s needs a value: --%s %s", option->name, option->name,
                             option->value);
    }
    ps_status status = store(option, text, (char *)arguments + option->offset, context);
    if (status != PS_OK)
        ps_prefix_message(context, "--%s: ", option->name);
    return status;
}

static bool is_piped(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

static ps_status check_together(const ps_command *command, const ps_arguments *arguments,
                                ps_context *context)
{
    const ps_settings *settings = &arguments->settings;
    bool alone = command->bit == PS_EXPORT;
    if (!(alone ? settings->topology : settings->traffic))
        return ps_reject(context, "%s needs a TOPOLOGY%s; see pktsync %s --help",
                         command->choice.name, alone ? "" : " and a TRAFFIC", command->choice.name);
    int piped = is_piped(settings->topology) + is_piped(settings->traffic) +
                is_piped(settings->input.hosts);
    for (size_t i = 0; i < PS_FILE_COUNT && command->bit == PS_VERIFY; i++)
        piped += is_piped(arguments->files[i]);
    if (piped > 1)
        return ps_reject(context, "only one input can come from standard input");
    if (settings->timing.packet_size > 0 && !settings->timing.capacity &&
        !settings->timing.default_capacity)
        return ps_reject(context, "--packet-size needs --capacity or --default-capacity");
    if (settings->packets > 0 && settings->total > 0)
        return ps_reject(context, "--packets and --total both set the packets; give one");
    if (settings->schedule.round > 0 && !ps_algorithm_has_rounds(settings->schedule.algorithm))
        return ps_reject(context, "--round applies only to sync and sync-paper");
    return PS_OK;
}

ps_status ps_parse_arguments(const ps_command *command, char **words, ps_arguments *arguments,
                             ps_context *context)
{
    *arguments = (ps_arguments){.threads = ps_core_count()};
    ps_settings *settings = &arguments->settings;
    ps_settings_init(settings);
    for (bool options = true; *words && !arguments->help; words++) {
        if (options && strcmp(*words, "--") == 0)
            options = false;
        else if (options && (*words)[0] == '-' && (*words)[1] != '\0')
            PS_TRY(take_option(command, &words, arguments, context));
        else if (!settings->traffic)
            *(settings->topology ? &settings->traffic : &settings->topology) = *words;
        else
            return ps_reject(context, "\"%.200s\" is one argument too many; see pktsync %s --help",
                             *words, command->choice.name);
    }
    return arguments->help ? PS_OK : check_together(command, arguments, context);
}
