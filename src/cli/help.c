#include "cli/options.h"

#include "generate/generate.h"

#include <stdio.h>
#include <string.h>

static void print_menu(const ps_menu *menu, int indent, int width)
{
    for (size_t i = 0; i < menu->count; i++) {
        const ps_choice *row = ps_menu_row(menu, i);
        printf("%*s%-*s %s\n", indent, "", width, row->name, row->summary);
    }
}

void ps_print_overview(void)
{
    puts("Usage: pktsync COMMAND INPUT... [OPTION]...\n"
         "Find how soon a network can deliver a batch of packets: a schedule, and a lower\n"
         "bound that no schedule beats. Likewise for job shops, and for placing jobs.\n\n"
         "Commands:");
    print_menu(&ps_commands, 2, 8);
    puts("\nExample:\n"
         "  pktsync run torus:8x8 transpose --packets 1000\n\n"
         "See pktsync COMMAND --help, pktsync --version and man pktsync.");
}

void ps_print_help(const ps_command *command)
{
    printf("Usage: pktsync %s %s [OPTION]...\n%s\n\n", command->choice.name, command->operands,
           command->description);
    if (strstr(command->operands, "TOPOLOGY")) {
        puts("TOPOLOGY is a file (see --format), or one of:");
        print_menu(&ps_generators, 2, 23);
    }
    if (strstr(command->operands, "TRAFFIC")) {
        puts("TRAFFIC is a file (such as CSV with source,destination,packets), or one of:");
        print_menu(&ps_patterns, 2, 23);
    }
    if (strstr(command->operands, "SHOP"))
        puts(
            "SHOP is a file from the OR-Library or Taillard, the data of GLPK's jssp.mod, a table\n"
            "of type,machine,time with any count and rate, or:\n"
            "  robots:WxH,K            K robots on random paths in a grid of W by H");
    if (strstr(command->operands, "JOBS"))
        puts("JOBS is a table of job,origin,time, with any destination and weight.");
    puts("The file - is standard input or output.\n\nOptions:");
    for (const ps_option *option = ps_options; option < ps_options + ps_option_count; option++) {
        if (!(option->commands & command->bit))
            continue;
        char usage[64] = "";
        ps_append(usage, sizeof usage, "--%s %s%s", option->name,
                  option->value ? option->value : "", ps_takes_list(command, option) ? "..." : "");
        printf("  %-23s %s\n", usage, option->help);
        if (option->menu && option->help[strlen(option->help) - 1] == ':')
            print_menu(option->menu, 6, 19);
    }
    printf("\nExample:\n  %s\n", command->example);
}
