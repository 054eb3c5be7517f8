#include "input/record.h"

#include "base/words.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_UNNAMED_NODES = 100000 };

static bool fits(const char *word, size_t length, const char *pattern)
{
    if (strcmp(pattern, "$") == 0 || length == 0)
        return strcmp(pattern, "$") == 0 && length == 0;
    if (strcmp(pattern, "%s") == 0)
        return true;
    if (strcmp(pattern, "%d") == 0)
        return strspn(word, "0123456789") == length;
    char copy[PS_NUMERAL_SIZE] = "";
    if (length >= sizeof copy)
        return false;
    memcpy(copy, word, length);
    return strcmp(pattern, "%f") == 0 ? ps_is_number(copy) : ps_is_keyword(copy, pattern);
}

bool ps_has_shape(const char *line, const char *shape)
{
    while (*shape != '\0') {
        char pattern[64] = "";
        size_t pattern_length = strcspn(shape, " ");
        memcpy(pattern, shape, pattern_length);
        shape += pattern_length + (shape[pattern_length] == ' ');
        line += strspn(line, " \t");
        size_t length = strcspn(line, " \t\n");
        if (!fits(line, length, pattern))
            return false;
        line += length;
    }
    return true;
}

const char *ps_line_after(const char *line)
{
    do {
        line += strcspn(line, "\n");
        line += strspn(line, " \t\n");
    } while (*line == '#');
    return line;
}

ps_status ps_next_record(ps_record *record)
{
    char *line;
    record->words.count = record->storage.count = 0;
    record->line = "";
    do {
        ps_status status = ps_text_line(record->text, &line);
        record->is_unreadable = status != PS_OK;
        if (status != PS_OK || !line)
            return status;
        line += strspn(line, " \t");
    } while (strchr(record->comment_marks, *line)); /* it finds the NUL of a blank line too */

    record->line = line;
    if (!ps_buffer_add(&record->arena, &record->storage, line, strlen(line)))
        return ps_out_of_memory(record->context);
    char *rest = record->storage.items;
    for (const char *word; (word = ps_next_word(&rest));)
        if (!PS_PUSH(&record->arena, record->words, word))
            return ps_out_of_memory(record->context);
    return PS_OK;
}

ps_status ps_read_records(ps_text *text, const char *comment_marks,
                          ps_status (*read)(ps_record *record, void *state), void *state)
{
    ps_record record = {text, text->context, .comment_marks = comment_marks};
    ps_status status = ps_next_record(&record);
    if (status == PS_OK)
        status = read(&record, state);
    ps_arena_free(&record.arena);
    return record.is_unreadable ? status : ps_text_at(text, status);
}

ps_status ps_expect_record(const ps_record *record, const char *shape, const char *meaning)
{
    if (record->words.count == 0)
        return ps_reject(record->context, "expected %s, but the file ends; is it cut short?",
                         meaning);
    if (!ps_has_shape(record->line, shape))
        return ps_reject(record->context, "expected %s, but found \"%.60s\"", meaning,
                         record->line);
    return PS_OK;
}

ps_status ps_read_section(ps_record *record, const ps_section *section, int64_t count, void *state)
{
    for (int64_t taken = 0; taken < count; taken++) {
        if (record->words.count == 0)
            return ps_reject(record->context,
                             "the file declares %" PRId64 " %s, but ends after %" PRId64
                             "; is it cut short?",
                             count, section->plural, taken);
        PS_TRY(ps_expect_record(record, section->shape, section->meaning));
        PS_TRY(section->take(record, state));
        PS_TRY(ps_next_record(record));
    }
    return PS_OK;
}

/* To name a node takes at least a digit and a blank. */
ps_status ps_take_placed_node(const ps_record *record, void *state)
{
    ps_draft *draft = state;
    PS_TRY(ps_draft_node(draft, ps_word(record, 0)));
    ps_draft_place(draft, (uint32_t)draft->nodes.count - 1, ps_word(record, 1), ps_word(record, 2));
    return PS_OK;
}

/* Refuses a count of nodes that is far more than `length` bytes of text can name. Nearly all of
 * them would lack links, and a few bytes would cost seconds and hundreds of megabytes. */
static ps_status check_node_count(int64_t count, size_t length, ps_context *context)
{
    PS_TRY(ps_check_size(count, 0, context));
    if (count > MOST_UNNAMED_NODES + (int64_t)(length / 2))
        return ps_reject(context,
                         "the file declares %" PRId64
                         " nodes, but is too short to link them; correct the count",
                         count);
    return PS_OK;
}

ps_status ps_add_counted_nodes(ps_record *record, int64_t first, int64_t count, ps_draft *draft)
{
    const char *unread;
    record->line = "";
    ps_status status = ps_text_peek(record->text, 2 * (size_t)ps_min(count, PS_MAX_NODES), &unread);
    record->is_unreadable = status != PS_OK;
    PS_TRY(status);
    PS_TRY(check_node_count(count, strlen(unread), record->context));
    return ps_draft_numbered_nodes(draft, first, count);
}

ps_status ps_expect_end(const ps_record *record)
{
    if (record->words.count == 0)
        return PS_OK;
    return ps_reject(record->context,
                     "\"%.60s\" comes after all that the file declares; correct the count",
                     record->line);
}
