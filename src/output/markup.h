/* Users' text in markup, and pages from templates. */
#ifndef PS_MARKUP_H
#define PS_MARKUP_H

#include "base/context.h"

#include <stdio.h>

/* ASCII with numbered entities, which GML, XML and HTML share. XML has no way to hold most control
 * characters, so there they become escapes such as \u0001, and so does a backslash that would seem
 * to start one. */
void ps_write_marked_up(FILE *stream, const char *text, bool xml);

/* Whether the text has a character that XML cannot hold. */
bool ps_needs_escapes(const char *text);

/* XML in which backslashes are escaped too, so that ps_unescape gives back any text. */
void ps_write_escaped(FILE *stream, const char *text);

/* The files in page/, which the build turns into strings. */
extern const unsigned char ps_page_css[], ps_run_html[], ps_run_js[], ps_chart_html[];

/* Copies a template. It fills {{title}} and {{style}} itself, and asks `fill` for other slots. */
typedef ps_status ps_filler(FILE *stream, const char *slot, const void *state, ps_context *context);
ps_status ps_write_page(FILE *stream, const unsigned char *template, const char *title,
                        ps_filler *fill, const void *state, ps_context *context);

#endif
