/* usage: fail-allocations ARGUMENT...
 * Runs pktsync once for each allocation that it or a library makes, with that one failing. Each run
 * must end as usual, or with status 3 and one line of error; and must leave no block of ours, nor
 * any file in the folder out/. It replaces glibc's malloc, so it cannot run under a sanitizer. With
 * another C library it only exits with status 77. The argument `host` runs host.c instead. */
#include "cli/program.h"
#include "host.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef HAVE___LIBC_MALLOC
int main(void)
{
    return 77;
}
#else
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,cert-err33-c) */
void *__libc_malloc(size_t size), *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size), __libc_free(void *memory);
extern const char __executable_start, etext;

enum { MOST_LIVE = 1 << 16, LEAKED = 99, TEXT_SIZE = 1 << 16 };

static long countdown, *made; /* the second is shared with the parent */
static void *ours[MOST_LIVE];
static size_t live;

static bool must_fail(void)
{
    if (!made || ++*made != countdown)
        return false;
    errno = ENOMEM;
    return true;
}

static void *note(void *memory, const char *caller)
{
    if (memory && made && caller >= &__executable_start && caller < &etext && live < MOST_LIVE)
        ours[live++] = memory;
    return memory;
}

static void forget(const void *memory)
{
    for (size_t i = live; i-- > 0;) {
        if (ours[i] == memory) {
            ours[i] = ours[--live];
            return;
        }
    }
}

void *malloc(size_t size)
{
    return must_fail() ? NULL : note(__libc_malloc(size), __builtin_return_address(0));
}

void *calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : note(__libc_calloc(count, size), __builtin_return_address(0));
}

void *realloc(void *memory, size_t size)
{
    if (must_fail())
        return NULL;
    forget(memory);
    return note(__libc_realloc(memory, size), __builtin_return_address(0));
}

void free(void *memory)
{
    forget(memory);
    __libc_free(memory);
}

typedef struct {
    int status, files;
    char output[TEXT_SIZE], errors[TEXT_SIZE];
} ending;

static void take_text(int descriptor, char *text)
{
    ssize_t size = pread(descriptor, text, TEXT_SIZE - 1, 0);
    text[size > 0 ? size : 0] = '\0';
    close(descriptor);
}

static int remove_files(void)
{
    int count = 0;
    DIR *folder = opendir("out");
    for (struct dirent *entry; folder && (entry = readdir(folder));)
        count += unlinkat(dirfd(folder), entry->d_name, 0) == 0;
    if (folder)
        closedir(folder);
    return count;
}

static void run(int argc, char **argv, long *counter, ending *e)
{
    int output = memfd_create("output", 0), errors = memfd_create("errors", 0);
    *counter = 0;
    fflush(stdout);
    if (fork() == 0) {
        dup2(output, STDOUT_FILENO);
        dup2(errors, STDERR_FILENO);
        alarm(20);
        bool is_host = strcmp(argv[1], "host") == 0;
        if (is_host)
            prepare_host();
        made = counter;
        int status = is_host ? run_host() : cli_main(argc, argv);
        fflush(stdout);
        _exit(live > 0 ? LEAKED : status);
    }
    wait(&e->status);
    take_text(output, e->output);
    take_text(errors, e->errors);
    e->files = remove_files();
}

/* A sweep's rows are meant to stay. */
static bool is_clean_failure(const ending *e, bool sweeps)
{
    const char *error = e->errors;
    while ((strncmp(error, "pktsync: warning: ", 18) == 0 || strncmp(error, "pktsync: ", 9) != 0) &&
           strchr(error, '\n'))
        error = strchr(error, '\n') + 1; /* a library may have said something first */
    return WIFEXITED(e->status) && WEXITSTATUS(e->status) == 3 &&
           strncmp(error, "pktsync: ", 9) == 0 &&
           strchr(error, '\n') == error + strlen(error) - 1 && e->files <= sweeps;
}

int main(int argc, char **argv)
{
    static ending usual, e;
    long *counter =
        mmap(NULL, sizeof *counter, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (argc < 2 || counter == MAP_FAILED)
        return 2;
    run(argc, argv, counter, &usual);
    long count = *counter, faults = 0;
    for (countdown = 1; countdown <= count && usual.status == 0; countdown++) {
        run(argc, argv, counter, &e);
        bool as_usual =
            e.status == 0 && e.files == usual.files && strcmp(e.output, usual.output) == 0;
        if (!as_usual && !is_clean_failure(&e, strcmp(argv[1], "sweep") == 0) && faults++ < 8)
            printf("allocation %ld: status %#x, %d files: %.200s\n", countdown, (unsigned)e.status,
                   e.files, e.errors);
    }
    printf("%ld of %ld allocations were mishandled. %s\n", faults, count, usual.errors);
    return faults > 0 || usual.status != 0;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,cert-err33-c) */
#endif
