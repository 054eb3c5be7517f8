/* Making a task, and giving it its options. */
#include "api/task.h"

#include "api/checks.h"
#include "api/outputs.h"
#include "api/values.h"
#include "base/parallel.h"
#include "generate/generate.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static_assert(PKTSYNC_OK == (int)PS_OK && PKTSYNC_VIOLATION == (int)PS_VIOLATION &&
                  PKTSYNC_BAD_INPUT == (int)PS_BAD_INPUT && PKTSYNC_FAILURE == (int)PS_FAILURE &&
                  PKTSYNC_CANCELLED == (int)PS_CANCELLED,
              "a status is passed on by its value");

static const ps_command commands[] = {
    {{"run", "choose paths, emulate and report; optionally write traces"}, PS_RUN},
    {{"route", "choose paths and report the bounds only"}, PS_ROUTE},
    {{"sweep", "run over lists of option values; one row per point"}, PS_SWEEP},
    {{"verify", "check a schedule, a trace, paths, or the proof of a bound"}, PS_VERIFY},
    {{"export", "write a generated or converted topology or traffic"}, PS_EXPORT},
    {{"shop", "schedule a job shop"}, PS_SHOP},
    {{"place", "place jobs on the machines of a network"}, PS_PLACE},
};

static const ps_menu command_menu = PS_MENU("command", commands);

const char *pktsync_version(void)
{
    return PACKAGE_VERSION;
}

void ps_enter_task(pktsync_task *task)
{
    task->host_locale = uselocale(task->c_locale);
}

pktsync_status ps_leave_task(pktsync_task *task, ps_status status)
{
    ps_printable(status == PS_OK ? "" : task->context.message, task->error, sizeof task->error);
    uselocale(task->host_locale);
    return (pktsync_status)status;
}

pktsync_status ps_leave_setter(pktsync_task *task, ps_status status)
{
    task->refusal = status;
    return ps_leave_task(task, status);
}

static pktsync_option_kind public_kind(const ps_command *command, const ps_option *option)
{
    if (ps_takes_list(command, option))
        return PKTSYNC_AXIS;
    switch (option->kind) {
    case PS_FLAG:
        return PKTSYNC_FLAG;
    case PS_TEXTS:
    case PS_COUNTS:
        return PKTSYNC_VALUES;
    case PS_SOURCE:
    case PS_RESULT:
        return PKTSYNC_FILE;
    default:
        return PKTSYNC_VALUE;
    }
}

/* Gives every option its default. The command and the inputs stay. */
static void reset_options(ps_request *request)
{
    ps_request before = *request;
    *request = (ps_request){.command = before.command,
                            .inputs = before.inputs,
                            .given = before.given,
                            .threads = ps_core_count()};
    memset(request->given, 0, ps_option_count * sizeof *request->given);
    ps_settings_init(&request->settings);
    request->settings.schedule.algorithm = NULL; /* its default depends on the problem */
    request->settings.topology.arrays = before.settings.topology.arrays;
    request->settings.traffic.arrays = before.settings.traffic.arrays;
}

static ps_status begin(pktsync_task *task, const char *name)
{
    ps_request *request = &task->request;
    const ps_command *command = ps_menu_choose(&command_menu, name ? name : "", &task->context);
    if (!command)
        return PS_BAD_INPUT;
    if (!PS_NEW(&task->arena, request->given, ps_option_count) ||
        !PS_RESERVE(&task->arena, task->options, ps_option_count))
        return ps_out_of_memory(&task->context);
    const char *topic = NULL;
    for (const ps_option *option = ps_options; option < ps_options + ps_option_count; option++) {
        topic = option->topic ? option->topic : topic;
        if (option->commands & command->bit)
            task->options.items[task->options.count++] = (pktsync_option){
                option->name, public_kind(command, option), option->value, option->help, topic};
    }
    request->command = command;
    reset_options(request);
    return PS_OK;
}

pktsync_task *pktsync_new(const char *command)
{
    pktsync_task *task = calloc(1, sizeof *task);
    if (!task)
        return NULL;
    task->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!task->c_locale) {
        free(task);
        return NULL;
    }
    ps_enter_task(task);
    ps_leave_setter(task, begin(task, command));
    return task;
}

void pktsync_free(pktsync_task *task)
{
    if (!task)
        return;
    ps_report_free(&task->report);
    ps_arena_free(&task->arena);
    freelocale(task->c_locale);
    free(task);
}

pktsync_status pktsync_refusal(const pktsync_task *task)
{
    return ps_refusal_of(task);
}

const char *pktsync_error(const pktsync_task *task)
{
    return task ? task->error : "out of memory";
}

/* Names must be whole: an abbreviation in a script would break when an option is added. With no
 * command, this finds an option of any. */
static const ps_option *find_option(const ps_command *command, const char *name)
{
    name += ps_starts_with(name, "--") ? 2 : 0;
    for (const ps_option *option = ps_options; option < ps_options + ps_option_count; option++)
        if ((!command || option->commands & command->bit) && strcmp(option->name, name) == 0)
            return option;
    return NULL;
}

static const ps_option *option_of(const pktsync_task *task, const char *name)
{
    return task && task->request.command && name ? find_option(task->request.command, name) : NULL;
}

static ps_status refuse_name(pktsync_task *task, const char *typed)
{
    const char *command = task->request.command->choice.name, *start = typed + strspn(typed, "-");
    const char *dashes = start == typed ? "--" : "";
    char name[64] = "";
    ps_append(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    if (find_option(NULL, name) && !option_of(task, name))
        return ps_reject(&task->context, "%s takes no --%s; see pktsync %s --help", command, name,
                         command);
    ps_guess guess = {.typed = name};
    for (size_t i = 0; i < task->options.count; i++)
        ps_guess_consider(&guess, task->options.items[i].name);
    if (strcmp(name, "help") == 0)
        return ps_reject(&task->context, "--help is the command's own, and takes no value");
    ps_guess_consider(&guess, "help");
    if (guess.best)
        return ps_reject(&task->context, "unknown option %s%.64s; did you mean --%s?", dashes,
                         typed, guess.best);
    return ps_reject(&task->context, "unknown option %s%.64s; see pktsync %s --help", dashes, typed,
                     command);
}

static ps_status store(pktsync_task *task, ps_given_option given)
{
    task->request.given[given.option - ps_options] = given.value;
    ps_status status =
        ps_store_option(given.option, given.value, &task->request, &task->arena, &task->context);
    if (status != PS_OK)
        ps_prefix_message(&task->context, "--%s: ", given.option->name);
    return status;
}

/* Makes the request anew, from the values of all the other options. */
static ps_status unset(pktsync_task *task, const ps_option *option)
{
    size_t kept = 0;
    for (size_t i = 0; i < task->given.count; i++)
        if (task->given.items[i].option != option)
            task->given.items[kept++] = task->given.items[i];
    task->given.count = kept;
    reset_options(&task->request);
    for (size_t i = 0; i < kept; i++)
        PS_TRY(store(task, task->given.items[i]));
    return PS_OK;
}

static bool has_solved_with(const pktsync_task *task, const ps_option *option)
{
    for (size_t i = 0; i < task->given.count && task->given.items[i].was_solved; i++)
        if (task->given.items[i].option == option)
            return true;
    return false;
}

static ps_status set(pktsync_task *task, const char *name, const char *value)
{
    ps_context *context = &task->context;
    const ps_option *option = option_of(task, name);
    if (!option)
        return refuse_name(task, name ? name : "");
    if (option->kind == PS_FLAG && value)
        return ps_reject(context, "--%s: this takes no value", option->name);
    if (option->kind != PS_FLAG && !value)
        return ps_reject(context, "--%s needs a value: --%s %s", option->name, option->name,
                         option->value);
    if (has_solved_with(task, option))
        PS_TRY(unset(task, option));
    ps_given_option given = {option, value ? ps_copy(&task->arena, value, strlen(value)) : "",
                             false};
    if (!given.value || !PS_PUSH(&task->arena, task->given, given))
        return ps_out_of_memory(context);
    return store(task, given);
}

pktsync_status pktsync_set(pktsync_task *task, const char *name, const char *value)
{
    if (ps_refusal_of(task) != PKTSYNC_OK)
        return ps_refusal_of(task);
    ps_enter_task(task);
    return ps_leave_setter(task, set(task, name, value));
}

pktsync_status pktsync_unset(pktsync_task *task, const char *name)
{
    if (ps_refusal_of(task) != PKTSYNC_OK)
        return ps_refusal_of(task);
    ps_enter_task(task);
    const ps_option *option = option_of(task, name);
    return ps_leave_setter(task,
                           option ? unset(task, option) : refuse_name(task, name ? name : ""));
}

const char *pktsync_get(const pktsync_task *task, const char *name)
{
    const ps_option *option = option_of(task, name);
    return option ? task->request.given[option - ps_options] : NULL;
}

const pktsync_option *pktsync_option_at(const pktsync_task *task, size_t index)
{
    return task && index < task->options.count ? &task->options.items[index] : NULL;
}

static const ps_menu *find_menu(const pktsync_task *task, const char *list)
{
    const ps_option *option = option_of(task, list);
    if (option || !list)
        return option ? option->menu : NULL;
    return strcmp(list, "COMMAND") == 0    ? &command_menu
           : strcmp(list, "TOPOLOGY") == 0 ? &ps_generators
           : strcmp(list, "TRAFFIC") == 0  ? &ps_patterns
                                           : NULL;
}

const char *pktsync_choice_at(const pktsync_task *task, const char *list, size_t index,
                              const char **summary)
{
    const ps_menu *menu = find_menu(task, list);
    if (!menu || index >= menu->count)
        return NULL;
    if (summary)
        *summary = ps_menu_row(menu, index)->summary;
    return ps_menu_row(menu, index)->name;
}

int pktsync_is_sweep(const pktsync_task *task)
{
    return task && task->request.command && ps_is_sweep(&task->request);
}

int pktsync_writes_standard_output(const pktsync_task *task)
{
    return task && task->request.command && ps_writes_standard_output(&task->request);
}
