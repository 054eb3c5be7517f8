/* The command: words in, text out. Only this folder prints, and it knows the library only by its
 * public header. */
#include "cli/program.h"

#include "cli/arguments.h"
#include "cli/help.h"
#include "cli/signals.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    pktsync_task *task;
    cli_terminal terminal;
    int write_error; /* errno, if standard output could not be written */
} program;

static void flush_output(program *p)
{
    if ((fflush(stdout) != 0 || ferror(stdout)) && p->write_error == 0)
        p->write_error = errno != 0 ? errno : EIO;
}

/* The report makes way for a file on standard output. If it cannot be printed, no file appears. */
static int print_report(void *state, const pktsync_report *report)
{
    program *p = state;
    cli_clear_progress(&p->terminal);
    fputs(pktsync_report_text(report), pktsync_writes_standard_output(p->task) ? stderr : stdout);
    flush_output(p);
    return p->write_error;
}

/* A sweep can be resumed once it has a row in an ordinary file. */
static int note_row(void *state, const pktsync_report *row)
{
    const program *p = state;
    const char *output = pktsync_get(p->task, "output");
    struct stat kind;
    (void)row;
    if (!pktsync_writes_standard_output(p->task) && stat(output, &kind) == 0 &&
        S_ISREG(kind.st_mode))
        cli_note_resumable();
    return 0;
}

static pktsync_status solve(program *p, const char *command)
{
    bool prints_a_file = pktsync_is_sweep(p->task) || strcmp(command, "export") == 0;
    if (prints_a_file && !pktsync_get(p->task, "output"))
        pktsync_set(p->task, "output", "-");
    pktsync_on_report(p->task, prints_a_file ? note_row : print_report, p);
    cli_attach_terminal(&p->terminal, p->task);
    cli_watch_task(p->task);
    pktsync_status status = pktsync_solve(p->task);
    cli_watch_task(NULL);
    return status;
}

/* `words` start with the command's name. */
static pktsync_status run_command(program *p, char **words, bool wants_help)
{
    p->task = pktsync_new(words[0]);
    if (!wants_help)
        wants_help = cli_take_arguments(p->task, words + 1, &p->terminal);
    pktsync_status status = pktsync_refusal(p->task);
    if (status == PKTSYNC_OK && wants_help)
        cli_print_help(p->task, words[0]);
    else if (status == PKTSYNC_OK)
        status = solve(p, words[0]);
    if (status != PKTSYNC_OK && p->write_error == 0)
        cli_say(&p->terminal, "%s", pktsync_error(p->task));
    pktsync_free(p->task);
    return status;
}

static pktsync_status dispatch(program *p, char **words)
{
    if (!words[0]) {
        cli_say(&p->terminal, "no command; see pktsync --help");
        return PKTSYNC_BAD_INPUT;
    }
    bool help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                strcmp(words[0], "help") == 0;
    if (strcmp(words[0], "--version") == 0)
        printf("pktsync %s\n", pktsync_version());
    else if (help && !words[1])
        cli_print_overview();
    else
        return run_command(p, words + help, help);
    return PKTSYNC_OK;
}

int cli_main(int argc, char **argv)
{
    cli_catch_endings();
    program p = {0};
    pktsync_status status = dispatch(&p, argv + (argc > 0));
    if (status == PKTSYNC_OK)
        flush_output(&p);
    if (p.write_error == 0)
        return (int)status;
    cli_say(&p.terminal, "standard output: cannot write: %s", strerror(p.write_error));
    return PKTSYNC_FAILURE;
}
