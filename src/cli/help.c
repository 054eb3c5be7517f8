#include "cli/help.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { TOPOLOGY = 1, TRAFFIC = 2, SHOP = 4, JOBS = 8 };
enum { OPTION_WIDTH = 23, CHOICE_WIDTH = 19, COMMAND_WIDTH = 8 };

typedef struct {
    const char *command;
    unsigned inputs; /* the kinds that it takes */
    const char *operands, *description, *example;
} usage;

static const usage usages[] = {
    {"run", TOPOLOGY | TRAFFIC, "TOPOLOGY TRAFFIC",
     "Choose paths, send every packet, and report the makespan beside its lower bound.\n"
     "Each FILE is written.",
     "pktsync run torus:8x8 transpose --packets 100 --pcap torus.pcap"},
    {"route", TOPOLOGY | TRAFFIC, "TOPOLOGY TRAFFIC",
     "Choose paths, and report their congestion and dilation beside the lower bound.\n"
     "Each FILE is written.",
     "pktsync route mesh:8x8 all-to-all --paths paths.csv --certificate bound.csv"},
    {"sweep", TOPOLOGY | TRAFFIC | SHOP, "{TOPOLOGY... TRAFFIC | SHOP}",
     "Run every topology with every combination of the options' values.\n"
     "Each option marked with ... takes a list such as 1,10,100 or 1..10 or 0..100+20\n"
     "or 1..1e6x10. The rows are a table on a terminal, and otherwise CSV.",
     "pktsync sweep mesh:4x4 transpose --packets 1..1e4x10 --algorithm sync,fifo --svg chart.svg"},
    {"verify", TOPOLOGY | TRAFFIC | SHOP | JOBS, "{TOPOLOGY TRAFFIC | SHOP | TOPOLOGY JOBS}",
     "Check each FILE against the model, and name the first violation. Give the\n"
     "inputs and the options that it was made for.",
     "pktsync verify torus:8x8 transpose --packets 100 --pcap torus.pcap"},
    {"export", TOPOLOGY | TRAFFIC, "TOPOLOGY [TRAFFIC]",
     "Write the TRAFFIC as CSV or, without one, the TOPOLOGY.",
     "pktsync export fattree:4 --output fattree.dot"},
    {"shop", SHOP, "SHOP",
     "Schedule every job, and report the makespan beside its lower bound. Each FILE is\n"
     "written. A list such as 1,10 or 1..1e4x10 for an option marked with ... makes it\n"
     "a sweep, as does --output.",
     "pktsync shop robots:8x8,6 --copies 10 --algorithm refine --svg gantt.svg"},
    {"place", TOPOLOGY | JOBS, "TOPOLOGY JOBS",
     "Choose a machine and a start for each job, and report the objective beside its\n"
     "lower bound. Travel takes time, but congests no link.",
     "printf 'a,0,5\\nb,0,4\\nc,0,3\\n' | pktsync place ring:4 - --schedule placed.csv"},
};

/* The choices whose summaries begin with this are listed apart. */
static const char for_shops[] = "for shops: ";

static void print_choices(const pktsync_task *task, const char *list, int indent, int width)
{
    const char *name, *summary;
    bool has_heading = false;
    for (size_t i = 0; (name = pktsync_choice_at(task, list, i, &summary)); i++)
        if (strncmp(summary, for_shops, strlen(for_shops)) != 0)
            printf("%*s%-*s %s\n", indent, "", width, name, summary);
    for (size_t i = 0; (name = pktsync_choice_at(task, list, i, &summary)); i++) {
        if (strncmp(summary, for_shops, strlen(for_shops)) != 0)
            continue;
        if (!has_heading)
            printf("%*sMeant for job shops:\n", indent - 2, "");
        has_heading = true;
        printf("%*s%-*s %s\n", indent, "", width, name, summary + strlen(for_shops));
    }
}

void cli_print_overview(void)
{
    puts("Usage: pktsync COMMAND INPUT... [OPTION]...\n"
         "Find how soon a network can deliver a batch of packets: a schedule, and a lower\n"
         "bound that no schedule beats. Likewise for job shops, and for placing jobs.\n\n"
         "Commands:");
    print_choices(NULL, "COMMAND", 2, COMMAND_WIDTH);
    puts("\nExample:\n"
         "  pktsync run torus:8x8 transpose --packets 1000\n\n"
         "See pktsync COMMAND --help, pktsync --version and man pktsync.");
}

static void print_inputs(unsigned inputs)
{
    if (inputs & TOPOLOGY) {
        puts("TOPOLOGY is a file (see --format), or one of:");
        print_choices(NULL, "TOPOLOGY", 2, OPTION_WIDTH);
    }
    if (inputs & TRAFFIC) {
        puts("TRAFFIC is a file (such as CSV with source,destination,packets), or one of:");
        print_choices(NULL, "TRAFFIC", 2, OPTION_WIDTH);
    }
    if (inputs & SHOP)
        puts(
            "SHOP is a file from the OR-Library or Taillard, the data of GLPK's jssp.mod, a table\n"
            "of type,machine,time with any count and rate, or:\n"
            "  robots:WxH,K            K robots on random paths in a grid of W by H");
    if (inputs & JOBS)
        puts("JOBS is a table of job,origin,time, with any destination and weight.");
    puts("The file - is standard input or output.");
}

/* An option's names follow its help if that ends in a colon. */
static void print_options(const pktsync_task *task)
{
    const pktsync_option *option;
    const char *topic = "";
    for (size_t i = 0; (option = pktsync_option_at(task, i)); i++) {
        if (strcmp(option->topic, topic) != 0)
            printf("\n%s:\n", topic = option->topic);
        char words[64];
        (void)snprintf(words, sizeof words, "--%s %s%s", option->name,
                       option->placeholder ? option->placeholder : "",
                       option->kind == PKTSYNC_AXIS ? "..." : "");
        printf("  %-*s %s\n", OPTION_WIDTH, words, option->help);
        if (option->help[strlen(option->help) - 1] == ':')
            print_choices(task, option->name, 6, CHOICE_WIDTH);
    }
    printf("  %-*s %s\n", OPTION_WIDTH, "--help", "print this help");
}

void cli_print_help(const pktsync_task *task, const char *command)
{
    for (const usage *u = usages; u < usages + sizeof usages / sizeof *usages; u++) {
        if (strcmp(u->command, command) != 0)
            continue;
        printf("Usage: pktsync %s %s [OPTION]...\n%s\n\n", command, u->operands, u->description);
        print_inputs(u->inputs);
        print_options(task);
        printf("\nExample:\n  %s\n", u->example);
    }
}
