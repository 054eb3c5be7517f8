#include "sweep/pictures.h"

#include "output/chart.h"

#include "output/panel.h"
#include "sweep/columns.h"

#include <string.h>

/* Several topologies go by their generator's name, or else by their number. The legend names the
 * traffics, where there are several. */
static const char *make_title(const ps_study *study, char title[PS_TITLE_SIZE])
{
    const ps_texts *more = &study->options->more_topologies;
    ps_settings settings = study->grids.items->settings;
    char topologies[PS_TITLE_SIZE] = "";
    if (more->count > 0) {
        size_t family = ps_family_length(settings.topology.name);
        for (size_t i = 0; i < more->count; i++)
            if (strncmp(more->items[i], settings.topology.name, family + 1) != 0)
                family = 0;
        if (family > 0)
            ps_append(topologies, sizeof topologies, "%.*s", (int)family, settings.topology.name);
        else
            ps_append(topologies, sizeof topologies, "%zu topologies", more->count + 1);
        settings.topology.name = topologies;
    }
    if (study->options->more_traffic.count > 0)
        settings.traffic.name = NULL;
    return ps_title(&settings, title);
}

ps_status ps_draw_sweep(const ps_study *study, const ps_row_store *rows,
                        ps_outfile files[PS_FILE_COUNT], ps_arena *arena, ps_context *context)
{
    const ps_grid_options *options = study->options;
    char title[PS_TITLE_SIZE];
    bool *intact = NULL;
    ps_row_style table = {.model = rows->model};
    ps_choose_columns(study, &table);
    if ((options->each_link || options->each_node) && !PS_NEW(arena, intact, study->points))
        return ps_out_of_memory(context);
    for (size_t point = 0; intact && point < study->points; point++)
        intact[point] = !ps_grid_of(study, point)->failures;
    ps_sweep_picture picture = {
        make_title(study, title), rows, &table, intact, options->x, options->y, .real_time = false};
    for (size_t i = 0; i < study->grids.count; i++)
        picture.real_time |= study->grids.items[i].instance.real_time;
    if (files[PS_SVG].stream)
        PS_TRY(ps_write_sweep_chart(files[PS_SVG].stream, &picture, false, context));
    if (files[PS_HTML].stream)
        PS_TRY(ps_write_sweep_page(files[PS_HTML].stream, &picture, context));
    return PS_OK;
}
