/* From the words of the command line to ps_arguments. */
#include "cli/options.h"

#include "base/number.h"
#include "base/parallel.h"

#include <string.h>

ps_status ps_check_range(const ps_option *option, const char *text, double value,
                         ps_context *context)
{
    if (value < option->least)
        return ps_reject(context, "%s is too small; give at least %.0f", text, option->least);
    if (option->most > 0 && value > option->most)
        return ps_reject(context, "%s is too large; give at most %.0f", text, option->most);
    return PS_OK;
}

static ps_status store(const ps_option *option, const char *text, ps_arguments *arguments,
                       ps_context *context)
{
    void *place = (char *)arguments + option->offset;
    ps_amount amount;
    const void *row;
    switch (option->kind) {
    case PS_FLAG:
        *(bool *)place = true;
        return text ? ps_reject(context, "this takes no value") : PS_OK;
    case PS_TEXT:
        *(const char **)place = text;
        return *text ? PS_OK : ps_reject(context, "the value is empty");
    case PS_TEXTS:
        return PS_PUSH(&arguments->arena, *(ps_texts *)place, text) ? PS_OK
                                                                    : ps_out_of_memory(context);
    case PS_COUNT:
        PS_TRY(ps_parse_count(text, PS_DECIMAL_UNKNOWN, place, context));
        return ps_check_range(option, text, (double)*(int64_t *)place, context);
    case PS_COUNTS:
        return ps_parse_list(option, text, place, &arguments->arena, context);
    case PS_REAL:
        PS_TRY(ps_parse_amount(text, PS_DECIMAL_POINT, &amount, context));
        *(double *)place = ps_amount_value(amount);
        return ps_check_range(option, text, *(double *)place, context);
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
    bool known = false;
    for (*found = ps_options; *found < ps_options + ps_option_count; ++*found) {
        bool applies = (*found)->commands & command->bit;
        bool named = strcmp((*found)->name, name) == 0 && (word[1] == '-' || word[2] == '\0');
        if (named && applies)
            return PS_OK;
        known |= named;
        if (applies)
            ps_guess_consider(&guess, (*found)->name);
    }
    if (known)
        return ps_reject(context, "%s takes no --%s; see pktsync %s --help", command->choice.name,
                         name, command->choice.name);
    if (guess.best)
        return ps_reject(context, "unknown option %.64s; did you mean --%s?", word, guess.best);
    return ps_reject(context, "unknown option %.64s; see pktsync %s --help", word,
                     command->choice.name);
}

/* Moves `*words` to the last word that the option uses. */
static ps_status take_option(const ps_command *command, char ***words, ps_arguments *arguments,
                             bool *given, ps_context *context)
{
    const ps_option *option;
    PS_TRY(find_option(command, **words, &option, context));
    if (given[option - ps_options] && option->value && strcmp(option->value, "FILE") == 0)
        ps_warn(context, "--%s is given twice; only the last file counts", option->name);
    given[option - ps_options] = true;
    const char *equals = strchr(**words, '='), *text = equals ? equals + 1 : NULL;
    if (option->kind != PS_FLAG && !text) {
        text = *++*words;
        if (!text || ps_starts_with(text, "--"))
            return ps_reject(context, "--%s needs a value: --%s %s", option->name, option->name,
                             option->value);
    }
    if (command->bit == PS_SWEEP && text && strcmp(option->name, "fail") == 0 &&
        strcmp(text, "each") == 0) {
        arguments->grid.each_failure = true;
        return PS_OK;
    }
    if (option->axis == PS_AXIS_ROUTING && text)
        arguments->grid.all_routings =
            strcmp(text, "all") == 0 && arguments->grid.axes[PS_AXIS_ROUTING].count == 0;
    ps_status status = ps_takes_list(command, option)
                           ? ps_parse_list(option, text, &arguments->grid.axes[option->axis],
                                           &arguments->arena, context)
                           : store(option, text, arguments, context);
    if (status != PS_OK)
        ps_prefix_message(context, "--%s: ", option->name);
    return status;
}

ps_status ps_parse_arguments(const ps_command *command, char **words, ps_arguments *arguments,
                             ps_context *context)
{
    *arguments = (ps_arguments){.threads = ps_core_count()};
    ps_settings *settings = &arguments->settings;
    ps_settings_init(settings);
    settings->schedule.algorithm = NULL; /* its default depends on the operands */
    bool *given;
    if (!PS_NEW(&arguments->arena, given, ps_option_count))
        return ps_out_of_memory(context);
    for (bool options = true; *words && !arguments->help; words++) {
        if (options && strcmp(*words, "--") == 0)
            options = false;
        else if (options && (*words)[0] == '-' && (*words)[1] != '\0')
            PS_TRY(take_option(command, &words, arguments, given, context));
        else if (!settings->traffic)
            *(settings->topology ? &settings->traffic : &settings->topology) = *words;
        else
            return ps_reject(context, "\"%.200s\" is one argument too many; see pktsync %s --help",
                             *words, command->choice.name);
    }
    return arguments->help ? PS_OK : ps_settle_arguments(command, given, arguments, context);
}
