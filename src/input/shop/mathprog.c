/* The data of GLPK's example jssp.mod: n jobs, m machines, sigma[job, step] and p[job, machine].
 * GLPK reads it, under a model of ours that only passes the values on. The file's own model is not
 * run. */
#include "input/shop/reader.h"

#include "base/glpk_guard.h"
#include "base/tempfile.h"

#include <glpk.h>
#include <stdlib.h>
#include <string.h>

/* The first half of the rows hold the steps' machines, and the second their times. */
static const char model[] = "param n, integer, > 0, <= 1e6; param m, integer, > 0, <= 1e6 / n;"
                            "param sigma{1..n, 1..m}, integer, >= 1, <= m;"
                            "param p{1..n, 1..m}, integer, >= 0, <= 2^53; var x{1..m};"
                            "s.t. machine{j in 1..n, t in 1..m}: x[t] = sigma[j, t];"
                            "s.t. time{j in 1..n, t in 1..m}: x[t] = p[j, sigma[j, t]]; end;\n";

/* The next word or mark that is not in a comment or a string. */
static const char *next_word(const char *text, size_t *length)
{
    for (;; text += *length) {
        text += strspn(text, " \t\n");
        const char *close = ps_starts_with(text, "/*") ? strstr(text + 2, "*/") : NULL;
        if (ps_starts_with(text, "/*"))
            *length = close ? (size_t)(close + 2 - text) : strlen(text);
        else if (*text == '#')
            *length = strcspn(text, "\n");
        else
            break;
    }
    *length = *text ? (size_t)ps_max(1, (int64_t)strcspn(text, " \t\n;,:#/{")) : 0;
    return text;
}

static bool is_word(const char *text, size_t length, const char *word)
{
    return length == strlen(word) && ps_starts_with(text, word);
}

bool ps_is_mathprog(const char *start)
{
    size_t length;
    const char *word = next_word(start, &length);
    return (is_word(word, length, "param") || is_word(word, length, "data") ||
            is_word(word, length, "set")) &&
           strchr(word, ';');
}

/* From "data;" on, or else all. */
static const char *find_data(const char *text)
{
    size_t length = 0, next_length;
    for (const char *word = text; *(word = next_word(word + length, &length));)
        if (is_word(word, length, "data") && *next_word(word + length, &next_length) == ';')
            return word;
    return text;
}

typedef struct {
    ps_shop_reader *reader;
    ps_tempfile model, data; /* GLPK reads only from files */
    char said[PS_MESSAGE_SIZE], error[PS_MESSAGE_SIZE];
    size_t skipped_lines, machines;
} translation;

/* GLPK's errors and warnings read "PATH:LINE: what". Returns the part from LINE on, or NULL if the
 * message is not about this file. */
static const char *after_path(const char *message, const ps_tempfile *file)
{
    size_t length = strlen(file->path);
    return ps_starts_with(message, file->path) && message[length] == ':' ? message + length + 1
                                                                         : NULL;
}

static int overhear(void *state, const char *text)
{
    translation *t = state;
    ps_append(t->said, sizeof t->said, "%s", text);
    if (!strchr(text, '\n'))
        return 1;
    const char *about_data = after_path(t->said, &t->data);
    const char *rest = about_data ? about_data : after_path(t->said, &t->model);
    if (rest && !strstr(rest, ": warning: "))
        memcpy(t->error, t->said, sizeof t->error);
    t->said[0] = '\0';
    return 1;
}

static ps_status explain(const translation *t)
{
    ps_text *text = t->reader->text;
    const char *about_data = after_path(t->error, &t->data);
    const char *rest = about_data ? about_data : after_path(t->error, &t->model);
    if (!rest)
        return ps_fail(text->context, "GLPK cannot read %s", t->data.path);
    char *what;
    size_t line = strtoul(rest, &what, 10);
    what += strspn(what, ": ");
    text->line = about_data && line > 0 ? t->skipped_lines + line : 0;
    return ps_text_reject(text, "%.*s; give n, m, sigma and p as for GLPK's jssp.mod",
                          (int)strcspn(what, "\n"), what);
}

static void remove_files(translation *t)
{
    ps_tempfile_remove(&t->model);
    ps_tempfile_remove(&t->data);
}

static ps_status translate(void *state)
{
    translation *t = state;
    glp_tran *translator = glp_mpl_alloc_wksp();
    glp_prob *lp = glp_create_prob();
    ps_set_message(t->reader->context, "out of memory"); /* all that GLPK could escape for */
    glp_term_hook(overhear, t);
    glp_term_out(GLP_ON);
    bool parsed = glp_mpl_read_model(translator, t->model.path, 1) == 0 &&
                  glp_mpl_read_data(translator, t->data.path) == 0;
    remove_files(t); /* at once, since a signal would leave them behind */
    if (!parsed || glp_mpl_generate(translator, NULL) != 0)
        return explain(t);
    glp_mpl_build_prob(translator, lp);
    int steps = glp_get_num_rows(lp) / 2;
    t->machines = (size_t)glp_get_num_cols(lp);
    for (int s = 0; s < steps; s++)
        PS_TRY(ps_add_step(t->reader, (size_t)s / t->machines,
                           (int64_t)glp_get_row_lb(lp, 1 + s) - 1,
                           (ps_time)glp_get_row_lb(lp, 1 + steps + s)));
    return PS_OK;
}

ps_status ps_read_mathprog(ps_shop_reader *r)
{
    translation t = {.reader = r};
    const char *whole;
    PS_TRY(ps_text_peek(r->text, SIZE_MAX, &whole));
    const char *data = find_data(whole);
    for (const char *c = whole; c < data; c++)
        t.skipped_lines += *c == '\n';
    ps_status status = ps_tempfile_create(&t.model, model, strlen(model), r->context);
    if (status == PS_OK)
        status = ps_tempfile_create(&t.data, data, strlen(data), r->context);
    if (status == PS_OK)
        status = ps_with_glpk(translate, &t, r->context);
    remove_files(&t);
    PS_TRY(status);
    return ps_template_build(r->shop_template, r->steps.items, r->steps.count,
                             r->steps.count / t.machines, (uint32_t)t.machines, r->arena,
                             r->context);
}
