/* A sweep's page: its chart, and the start of its table. */
#include "output/chart.h"

#include "output/markup.h"

#include <string.h>

enum { MOST_ROWS = 1000 };

static void write_cell(FILE *stream, const char *tag, bool left, const char *text)
{
    fprintf(stream, "<%s%s>", tag, left ? " class=\"text\"" : "");
    ps_write_marked_up(stream, text, true);
    fprintf(stream, "</%s>", tag);
}

static ps_status write_row(FILE *stream, const ps_sweep_picture *picture, size_t point,
                           ps_context *context)
{
    const ps_row_style *style = picture->style;
    json_t *row = ps_unpack_row(picture->store, point);
    if (!row)
        return ps_out_of_memory(context);
    fputs("<tr>", stream);
    for (size_t c = 0; c < style->shown_count; c++) {
        char text[PS_SHOWN_SIZE];
        ps_show_cell(row, &style->shown[c], text);
        write_cell(stream, "td", style->shown[c].width < 0, text);
    }
    if (json_is_string(json_object_get(row, "error")))
        write_cell(stream, "td", true, json_string_value(json_object_get(row, "error")));
    fputs("</tr>\n", stream);
    json_decref(row);
    return PS_OK;
}

static ps_status write_table(FILE *stream, const ps_sweep_picture *picture, ps_context *context)
{
    const ps_row_style *style = picture->style;
    size_t rows = 0;
    fputs("<thead><tr>", stream);
    for (size_t c = 0; c < style->shown_count; c++)
        write_cell(stream, "th", style->shown[c].width < 0, style->shown[c].key);
    fputs("</tr></thead>\n", stream);
    for (size_t point = 0; point < picture->store->count; point++)
        if (ps_has_row(picture->store, point) && rows++ < MOST_ROWS)
            PS_TRY(write_row(stream, picture, point, context));
    if (rows > MOST_ROWS)
        fprintf(stream, "<caption>The first %d of %zu rows</caption>\n", MOST_ROWS, rows);
    return PS_OK;
}

static ps_status fill(FILE *stream, const char *slot, const void *picture, ps_context *context)
{
    if (strcmp(slot, "chart") == 0)
        return ps_write_sweep_chart(stream, picture, true, context);
    return write_table(stream, picture, context);
}

ps_status ps_write_sweep_page(FILE *stream, const ps_sweep_picture *picture, ps_context *context)
{
    return ps_write_page(stream, ps_chart_html, picture->title, fill, picture, context);
}
