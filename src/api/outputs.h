/* The files that a request writes. */
#ifndef PS_OUTPUTS_H
#define PS_OUTPUTS_H

#include "api/request.h"

/* Opens them before any long work, unless one would replace an input or another output. Close them
 * whether or not this succeeds. */
ps_status ps_open_outputs(const ps_request *request, ps_outfile files[PS_FILE_COUNT],
                          ps_context *context);

bool ps_writes_standard_output(const ps_request *request);

#endif
