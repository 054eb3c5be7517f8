#include "output/markup.h"

#include "base/entities.h"

#include <string.h>
#include <utf8proc.h>

/* Moves past a character. A byte that is not UTF-8 counts as a blank. */
static int32_t next_point(const char **text)
{
    utf8proc_int32_t point;
    utf8proc_ssize_t bytes = utf8proc_iterate((const utf8proc_uint8_t *)*text, -1, &point);
    *text += bytes > 0 ? bytes : 1;
    return bytes > 0 ? point : ' ';
}

static void write_point(FILE *stream, int32_t point, bool as_escape)
{
    if (as_escape)
        fprintf(stream, "\\u%04x", (unsigned)point);
    else if (point >= ' ' && point <= '~' && !strchr("&<>\"", point))
        fputc(point, stream);
    else
        fprintf(stream, "&#%d;", point);
}

void ps_write_marked_up(FILE *stream, const char *text, bool xml)
{
    while (*text) {
        bool is_like_escape = ps_escape_at(text) > 0;
        int32_t point = next_point(&text);
        write_point(stream, point, xml && (is_like_escape || ps_xml_lacks(point)));
    }
}

bool ps_needs_escapes(const char *text)
{
    while (*text)
        if (ps_xml_lacks(next_point(&text)))
            return true;
    return false;
}

void ps_write_escaped(FILE *stream, const char *text)
{
    while (*text) {
        int32_t point = next_point(&text);
        write_point(stream, point, point == '\\' || ps_xml_lacks(point));
    }
}

ps_status ps_write_page(FILE *stream, const unsigned char *template, const char *title,
                        ps_filler *fill, const void *state, ps_context *context)
{
    const char *rest = (const char *)template;
    for (const char *open; (open = strstr(rest, "{{"));) {
        char slot[32] = "";
        ps_append(slot, sizeof slot, "%.*s", (int)strcspn(open + 2, "}"), open + 2);
        fprintf(stream, "%.*s", (int)(open - rest), rest);
        rest = open + strlen(slot) + 4;
        if (strcmp(slot, "title") == 0)
            ps_write_marked_up(stream, title, true);
        else if (strcmp(slot, "style") == 0)
            fputs((const char *)ps_page_css, stream);
        else
            PS_TRY(fill(stream, slot, state, context));
    }
    fputs(rest, stream);
    return PS_OK;
}
