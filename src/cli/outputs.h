/* The files that a command writes. */
#ifndef PS_OUTPUTS_H
#define PS_OUTPUTS_H

#include "base/outfile.h"
#include "cli/cli.h"

/* The report comes last. It goes to standard output, unless a file does. */
enum { PS_REPORT = PS_FILE_COUNT, PS_OUTPUT_COUNT };

typedef ps_status ps_producer(const ps_arguments *arguments, ps_experiment *experiment,
                              ps_outfile *files, ps_context *context);

/* Opens the files, before any long work, and runs `produce`. The files appear only if all goes
 * well. Those that were not asked for have no stream, nor has the report if it is displaced. */
ps_status ps_with_outputs(ps_producer *produce, const ps_arguments *arguments,
                          ps_experiment *experiment, ps_context *context);

/* Once the other files are safely written. */
ps_status ps_print_report(const ps_arguments *arguments, const ps_result *result, ps_outfile *files,
                          ps_context *context);

/* For pictures: the inputs' names, without their folders. */
enum { PS_TITLE_SIZE = 256 };
const char *ps_title(const ps_arguments *arguments, char title[PS_TITLE_SIZE]);

#endif
