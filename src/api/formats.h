/* Making each output what its name says. */
#ifndef PS_API_FORMATS_H
#define PS_API_FORMATS_H

#include "api/request.h"

/* Chooses the format of an export, and of each picture: a file that is named like the other kind of
 * picture takes that one's place among the request's files. It warns of each name that promises a
 * format that its file will not have. The writers of traces and of sweeps read the names
 * themselves. */
void ps_settle_formats(ps_request *request, ps_context *context);

#endif
