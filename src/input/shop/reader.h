/* The readers of job shops, one file per format. */
#ifndef PS_SHOPS_H
#define PS_SHOPS_H

#include "base/number.h"
#include "base/text.h"
#include "model/shop_template.h"

typedef struct {
    ps_text *text;
    const char *instance; /* which one, of a file with several: its name, or its place from 1 */
    ps_shop_template *shop_template;
    ps_arena *arena; /* the template's */
    ps_context *context;
    PS_VECTOR(ps_template_step) steps;
    ps_arena scratch;
} ps_shop_reader;

ps_status ps_add_step(ps_shop_reader *reader, size_t type, int64_t machine, ps_time time);

/* For formats that start with the counts of jobs and machines. The steps' machines count from 0,
 * unless the last number is in use. */
ps_status ps_check_shop_counts(int64_t jobs, int64_t machines, ps_context *context);
ps_status ps_build_numbered_shop(ps_shop_reader *reader, int64_t jobs, int64_t machines);

/* A recogniser sees the start of the text. */
bool ps_is_orlib(const char *start);
ps_status ps_read_orlib(ps_shop_reader *reader); /* Taillard's too */

bool ps_is_fjs(const char *start);
ps_status ps_read_fjs(ps_shop_reader *reader);

bool ps_is_mathprog(const char *start);
ps_status ps_read_mathprog(ps_shop_reader *reader);

ps_status ps_read_step_table(ps_shop_reader *reader);

#endif
