#include "base/text.h"

#include "base/words.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

enum { CHUNK = 1 << 16, LONGEST_CHARACTER = 4 };

/* The encoding that the file's first bytes show or declare; empty for UTF-8 and unmarked files. */
static void detect_encoding(const ps_source *source, char encoding[32])
{
    const unsigned char *head = source->head;
    const char *found = "";
    size_t zeros[2] = {0}, units = source->head_size / 2;
    for (size_t i = 0; i < 2 * units; i++)
        zeros[i % 2] += head[i] == 0;

    if (source->head_size >= 4 && memcmp(head, "\xff\xfe\0\0", 4) == 0)
        found = "UTF-32LE";
    else if (memcmp(head, "\0\0\xfe\xff", 4) == 0)
        found = "UTF-32BE";
    else if (memcmp(head, "\xff\xfe", 2) == 0 || (2 * zeros[1] > units && zeros[0] == 0))
        found = "UTF-16LE";
    else if (memcmp(head, "\xfe\xff", 2) == 0 || (2 * zeros[0] > units && zeros[1] == 0))
        found = "UTF-16BE";
    memcpy(encoding, found, strlen(found) + 1);

    /* A declaration that can be read as ASCII is not in UTF-16, whatever it says. Files declared
     * as Latin-1 are often UTF-8 or Windows-1252, and the default reads all three. */
    const char *start = (const char *)head, *declared = strstr(start, "encoding=");
    char name[32];
    if (ps_starts_with(start, "<?xml") && declared && declared < start + strcspn(start, ">") &&
        sscanf(declared, "encoding=%*[\"']%31[A-Za-z0-9_-]", name) == 1 &&
        strncasecmp(name, "utf", 3) != 0 && !ps_is_keyword(name, "iso88591|latin1|usascii|ascii"))
        memcpy(encoding, name, strlen(name) + 1);
}

ps_status ps_text_open(ps_text *text, ps_source *source, ps_context *context)
{
    *text = (ps_text){.source = source, .context = context};
    if (memcmp(source->head, "PK\3\4", 4) == 0 || memcmp(source->head, "\xd0\xcf\x11\xe0", 4) == 0)
        return ps_text_reject(text, "this is a workbook or an archive; save the sheet as CSV, or "
                                    "unpack the file");
    detect_encoding(source, text->encoding);
    text->marked = text->encoding[0] != '\0';
    text->converter = iconv_open("UTF-8", text->marked ? text->encoding : "WINDOWS-1252");
    text->converting = (intptr_t)text->converter != -1;
    if (!text->converting && errno == ENOMEM)
        return ps_out_of_memory(context);
    if (!text->converting && text->marked)
        return ps_text_reject(text, "unknown encoding %s; save the file as UTF-8", text->encoding);
    if (!PS_RESERVE(&text->arena, text->raw, CHUNK) ||
        !ps_buffer_add(&text->arena, &text->decoded, "", 0))
        return ps_out_of_memory(context);
    return PS_OK;
}

void ps_text_close(ps_text *text)
{
    if (text->converting)
        iconv_close(text->converter);
    ps_arena_free(&text->arena);
    *text = (ps_text){0};
}

typedef struct {
    char *in, *out;
    size_t in_left, out_left;
} conversion;

static bool decode_marked(ps_text *text, conversion *c)
{
    return iconv(text->converter, &c->in, &c->in_left, &c->out, &c->out_left) != (size_t)-1 ||
           (errno == EINVAL && !text->ended); /* the next chunk completes the character */
}

/* UTF-8 passes through, and any other byte is taken for Windows-1252. */
static bool decode_unmarked(ps_text *text, conversion *c)
{
    while (c->in_left >= (text->ended ? 1 : LONGEST_CHARACTER)) {
        size_t valid = 0;
        while (valid < c->in_left && (unsigned char)c->in[valid] < 0x80)
            valid++;
        utf8proc_int32_t point;
        if (valid == 0) {
            utf8proc_ssize_t bytes =
                utf8proc_iterate((utf8proc_uint8_t *)c->in, (utf8proc_ssize_t)c->in_left, &point);
            valid = bytes > 0 ? (size_t)bytes : 0;
        }
        if (valid > 0) {
            memcpy(c->out, c->in, valid);
            *c = (conversion){c->in + valid, c->out + valid, c->in_left - valid,
                              c->out_left - valid};
            continue;
        }
        size_t one = 1;
        if (!text->converting ||
            iconv(text->converter, &c->in, &one, &c->out, &c->out_left) == (size_t)-1)
            return false;
        c->in_left--;
        text->warned = true;
    }
    return true;
}

/* Rewrites the decoded bytes from `start` to `end` with plain line ends, and returns their end. */
static char *tidy(ps_text *text, char *start, char *end)
{
    const char *in = start;
    if (!text->started && end - start >= 3 && memcmp(start, "\xef\xbb\xbf", 3) == 0)
        in += 3;
    text->started = true;
    if (in == start && !text->after_return && !memchr(start, '\r', (size_t)(end - start)))
        return end;

    char *out = start;
    for (; in < end; in++) {
        if (*in != '\n' || !text->after_return)
            *out++ = (char)(*in == '\r' ? '\n' : *in);
        text->after_return = *in == '\r';
    }
    return out;
}

/* Decodes one more chunk, after dropping the text that has been read. */
static ps_status refill(ps_text *text)
{
    ps_buffer *raw = &text->raw, *decoded = &text->decoded;
    const char *name = text->source->name;
    size_t got;
    PS_TRY(ps_source_read(text->source, raw->items + raw->count, CHUNK - raw->count, &got,
                          text->context));
    raw->count += got;
    text->ended = got == 0;
    if (!text->endless && text->source->position > PS_MAX_TEXT)
        return ps_reject(text->context, "%s: the text exceeds the limit of 1 GiB", name);

    decoded->count -= text->taken;
    if (text->taken > 0)
        memmove(decoded->items, decoded->items + text->taken, decoded->count);
    text->taken = 0;
    size_t room = LONGEST_CHARACTER * raw->count;
    if (!PS_RESERVE(&text->arena, *decoded, room + 1))
        return ps_out_of_memory(text->context);

    char *start = decoded->items + decoded->count;
    conversion c = {raw->items, start, raw->count, room};
    bool warned = text->warned;
    bool valid = text->marked ? decode_marked(text, &c) : decode_unmarked(text, &c);
    if (!valid || memchr(start, '\0', (size_t)(c.out - start)))
        return ps_reject(text->context, "%s: this is not text in %s; save it as UTF-8", name,
                         text->marked ? text->encoding : "UTF-8, UTF-16 or Windows-1252");
    if (text->warned && !warned)
        ps_warn(text->context, "%s is not UTF-8; reading it as Windows-1252", name);
    memmove(raw->items, c.in, c.in_left);
    raw->count = c.in_left;
    decoded->count = (size_t)(tidy(text, start, c.out) - decoded->items);
    decoded->items[decoded->count] = '\0';
    return PS_OK;
}

ps_status ps_text_peek(ps_text *text, size_t size, const char **unread)
{
    while (!text->ended && text->decoded.count - text->taken < size)
        PS_TRY(refill(text));
    *unread = text->decoded.items + text->taken;
    return PS_OK;
}

ps_status ps_text_line(ps_text *text, char **line)
{
    for (size_t length = 0;;) {
        char *start = text->decoded.items + text->taken;
        length += strcspn(start + length, "\n");
        if (length > PS_MAX_LINE)
            return ps_at(text->context, text->source->name, text->line + 1,
                         ps_reject(text->context, "the line exceeds the limit of 64 MiB"));
        if (start[length] == '\n' || text->ended) {
            *line = *start ? start : NULL;
            text->line += *start != '\0';
            text->taken += length + (start[length] == '\n');
            start[length] = '\0';
            return PS_OK;
        }
        PS_TRY(refill(text));
    }
}

char *ps_next_word(char **cursor)
{
    char *word = *cursor + strspn(*cursor, " \t"), *end = word + strcspn(word, " \t");
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return *word ? word : NULL;
}
