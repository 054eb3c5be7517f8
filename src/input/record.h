/* Formats that have one record to a line, in words with blanks between them.
 *
 * A *shape* says what a line's first words must be. In it, %d stands for a whole number that is not
 * negative, %f for any number, %s for any word, and $ for the line's end. Other words stand for
 * themselves, in any case, and may have alternatives, as in "node|router". */
#ifndef PS_RECORD_H
#define PS_RECORD_H

#include "base/number.h"
#include "base/text.h"
#include "model/draft.h"

/* For recognisers: whether the line at `line`, which ends at any '\n', has this shape. */
bool ps_has_shape(const char *line, const char *shape);

/* For recognisers: the next line that is neither blank nor a '#' comment; "" after the last. */
const char *ps_line_after(const char *line);

typedef struct {
    ps_text *text;
    ps_context *context;
    const char *comment_marks; /* a line that starts with one of these is skipped */
    const char *line;          /* as it was before it was split */
    ps_texts words;            /* none after the last record */
    bool is_unreadable;        /* the text has failed, with a message that names its place */
    ps_buffer storage;
    ps_arena arena;
} ps_record;

/* Calls `read` with the first record of the text. An error that blames the input is placed at the
 * text's line. */
ps_status ps_read_records(ps_text *text, const char *comment_marks,
                          ps_status (*read)(ps_record *record, void *state), void *state);

ps_status ps_next_record(ps_record *record);

static inline const char *ps_word(const ps_record *record, size_t index)
{
    return index < record->words.count ? record->words.items[index] : "";
}

static inline ps_status ps_word_count(const ps_record *record, size_t index, int64_t *count)
{
    return ps_parse_count(ps_word(record, index), PS_DECIMAL_POINT, count, record->context);
}

/* Refuses a record of another shape. `meaning` says in words what was expected. */
ps_status ps_expect_record(const ps_record *record, const char *shape, const char *meaning);

/* A run of records of one kind, whose number the file has declared. */
typedef struct {
    const char *plural;          /* as in "links" */
    const char *shape, *meaning; /* as for ps_expect_record */
    ps_status (*take)(const ps_record *record, void *state);
} ps_section;

/* Takes `count` records from the current one on, and moves past them. */
ps_status ps_read_section(ps_record *record, const ps_section *section, int64_t count, void *state);

/* Adds a node from a record that begins with its id, x and y. The state is a ps_draft. */
ps_status ps_take_placed_node(const ps_record *record, void *state);

/* Adds the nodes that the record counts, with ids from `first`, unless the rest of the text is too
 * short for them. The record keeps its words, but not its line. */
ps_status ps_add_counted_nodes(ps_record *record, int64_t first, int64_t count, ps_draft *draft);

/* Refuses any further record. */
ps_status ps_expect_end(const ps_record *record);

#endif
