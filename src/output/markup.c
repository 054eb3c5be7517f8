#include "output/markup.h"

#include <string.h>
#include <utf8proc.h>

void ps_write_marked_up(FILE *stream, const char *text, bool xml)
{
    for (utf8proc_int32_t point; *text;) {
        utf8proc_ssize_t bytes = utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &point);
        if (bytes < 0 ||
            (xml && ((point < ' ' && point != '\n' && point != '\t') || (point | 1) == 0xffff)))
            point = ' ';
        if (point >= ' ' && point <= '~' && !strchr("&<>\"", point))
            fputc(point, stream);
        else
            fprintf(stream, "&#%d;", point);
        text += bytes > 0 ? bytes : 1;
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
