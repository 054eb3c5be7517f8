/* The one way in for text. However the file was saved, readers get UTF-8 with '\n' for line ends,
 * no byte-order mark and no NUL. Reading by lines streams. */
#ifndef PS_TEXT_H
#define PS_TEXT_H

#include "base/arena.h"
#include "base/source.h"

#include <iconv.h>

enum {
    PS_MAX_TEXT = 1 << 30, /* bytes in a topology or traffic file, unpacked */
    PS_MAX_LINE = 1 << 26,
    PS_PREVIEW = 1 << 18,
};

typedef struct {
    ps_source *source;
    ps_context *context;
    size_t line;  /* the number of the line last read, from 1 */
    bool endless; /* set it to lift PS_MAX_TEXT, where the reader streams */
    bool foreign; /* the reader has failed, and doubts that the text is in its format at all */

    /* Private. */
    ps_buffer raw, decoded;
    size_t taken; /* of `decoded` */
    char encoding[32];
    iconv_t converter;
    bool converting, marked, warned, started, after_return, ended;
    ps_arena arena;
} ps_text;

/* Close the text whether or not this succeeds. */
ps_status ps_text_open(ps_text *text, ps_source *source, ps_context *context);
void ps_text_close(ps_text *text);

/* The unread text: at least `size` bytes of it, or all that there is. SIZE_MAX gets the rest of
 * the file. It is good until the next call. */
ps_status ps_text_peek(ps_text *text, size_t size, const char **unread);

/* The next line without its end, or NULL after the last. It is good until the next call. */
ps_status ps_text_line(ps_text *text, char **line);

/* Places an error in the input at the line last read. */
static inline ps_status ps_text_at(const ps_text *text, ps_status status)
{
    return ps_at(text->context, text->source->name, text->line, status);
}

#define ps_text_reject(text, ...) ps_text_at(text, ps_reject((text)->context, __VA_ARGS__))

/* Splits off the next blank-separated word, in place; NULL after the last. */
char *ps_next_word(char **cursor);

#endif
