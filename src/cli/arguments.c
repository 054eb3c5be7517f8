#include "cli/arguments.h"

#include <string.h>

static bool is_long_option(const char *word)
{
    return strncmp(word, "--", 2) == 0;
}

/* The word is "--NAME" or "--NAME=VALUE". NULL if the task has no such option. */
static const pktsync_option *find_option(const pktsync_task *task, const char *word)
{
    const pktsync_option *option;
    for (size_t i = 0; is_long_option(word) && (option = pktsync_option_at(task, i)); i++) {
        size_t length = strcspn(word + 2, "=");
        if (strlen(option->name) == length && strncmp(option->name, word + 2, length) == 0)
            return option;
    }
    return NULL;
}

/* Returns how many words the option has taken. */
static int take_option(pktsync_task *task, char **words, cli_terminal *terminal)
{
    const pktsync_option *option = find_option(task, words[0]);
    if (!option) {
        pktsync_set(task, words[0], NULL); /* its refusal says what may have been meant */
        return 1;
    }
    if (option->kind == PKTSYNC_FILE && pktsync_get(task, option->name))
        cli_say(terminal, "warning: --%s is given twice; only the last file counts", option->name);
    const char *equals = strchr(words[0], '=');
    bool takes_next =
        !equals && option->kind != PKTSYNC_FLAG && words[1] && !is_long_option(words[1]);
    pktsync_set(task, option->name, equals ? equals + 1 : takes_next ? words[1] : NULL);
    return 1 + takes_next;
}

bool cli_take_arguments(pktsync_task *task, char **words, cli_terminal *terminal)
{
    for (bool options = true; *words && pktsync_refusal(task) == PKTSYNC_OK;) {
        bool is_option = options && (*words)[0] == '-' && (*words)[1] != '\0';
        if (!is_option) {
            pktsync_add_input(task, *words++);
        } else if (strcmp(*words, "--") == 0) {
            options = false;
            words++;
        } else if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0) {
            return true;
        } else {
            words += take_option(task, words, terminal);
        }
    }
    return false;
}
