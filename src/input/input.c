#include "input/input.h"

#include "input/formats.h"

#include <string.h>

typedef struct {
    ps_choice choice;
    bool (*recognise)(const char *start);
    ps_status (*read_network)(ps_text *text, ps_draft *draft);
    ps_status (*read_traffic)(ps_text *text, ps_tally *tally);
} format;

/* The first that recognises a text reads it. The last takes anything. */
static const format formats[] = {
    {{"gml", "GML"}, ps_is_gml, ps_read_gml, NULL},
    {{"graphml", "GraphML"}, ps_is_graphml, ps_read_graphml, NULL},
    {{"repetita", "REPETITA"}, ps_is_repetita, ps_read_repetita_graph, ps_read_repetita_demands},
    {{"table", "a table"}, NULL, NULL, ps_read_traffic_table},
};

static const char *skip_comments(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\n");
        if (*text != '#')
            return text;
        text += strcspn(text, "\n");
    }
}

/* Fills the draft or the tally, whichever is given. */
static ps_status read_text(ps_text *text, ps_draft *draft, ps_tally *tally)
{
    const char *start;
    PS_TRY(ps_text_peek(text, PS_PREVIEW, &start));
    if (*start == '\0')
        return ps_text_reject(text, "the file is empty");
    start = skip_comments(start);

    const format *found = formats;
    while (found->recognise && !found->recognise(start))
        found++;
    if (draft && found->read_network)
        return found->read_network(text, draft);
    if (tally && found->read_traffic)
        return found->read_traffic(text, tally);
    return ps_text_reject(text, "this is %s, which holds no %s; give TOPOLOGY first, then TRAFFIC",
                          found->choice.summary, draft ? "topology" : "traffic");
}

static ps_status read_file(const char *path, ps_draft *draft, ps_tally *tally, ps_context *context)
{
    ps_source source;
    ps_text text = {0};
    ps_status status = ps_source_open(&source, path, context);
    if (status == PS_OK)
        status = ps_text_open(&text, &source, context);
    if (status == PS_OK)
        status = read_text(&text, draft, tally);
    if (status == PS_OK)
        status = draft ? ps_draft_finish(draft, source.name) : ps_tally_finish(tally, source.name);
    ps_text_close(&text);
    ps_source_close(&source);
    return status;
}

ps_status ps_read_network(const char *path, const ps_input_options *options, ps_network *network,
                          ps_arena *arena, ps_context *context)
{
    (void)options;
    ps_draft draft;
    ps_draft_init(&draft, network, arena, context);
    ps_status status = read_file(path, &draft, NULL, context);
    ps_draft_free(&draft);
    return status;
}

ps_status ps_read_traffic(const char *path, const ps_input_options *options,
                          const ps_network *network, ps_traffic *traffic, ps_arena *arena,
                          ps_context *context)
{
    *traffic = (ps_traffic){0};
    ps_tally tally = {.network = network,
                      .options = options,
                      .traffic = traffic,
                      .arena = arena,
                      .context = context};
    ps_status status = read_file(path, NULL, &tally, context);
    ps_arena_free(&tally.scratch);
    return status;
}
