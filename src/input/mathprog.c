/* The data of GLPK's example jssp.mod: n jobs, m machines, sigma[job, step] and p[job, machine].
 * GLPK reads it, under a model of ours that only passes the values on. The file's own model is not
 * run. */
#include "input/shops.h"

#include "base/glpk_guard.h"

#include <errno.h>
#include <glpk.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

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
    int descriptors[2];
    char paths[2][32]; /* of the model and the data, in memory */
    char said[PS_MESSAGE_SIZE], error[PS_MESSAGE_SIZE];
    size_t skipped_lines, machines;
} translation;

static ps_status hold(translation *t, int which, const char *text)
{
    int descriptor = t->descriptors[which] = memfd_create("mathprog", MFD_CLOEXEC);
    ps_append(t->paths[which], sizeof t->paths[which], "/proc/self/fd/%d", descriptor);
    if (descriptor < 0 || dprintf(descriptor, "%s", text) < 0 || access(t->paths[which], R_OK) != 0)
        return ps_fail(t->reader->context, "cannot hand the data to GLPK: %s", strerror(errno));
    return PS_OK;
}

/* An error reads "PATH:LINE: what"; so does a warning. */
static int overhear(void *state, const char *text)
{
    translation *t = state;
    ps_append(t->said, sizeof t->said, "%s", text);
    if (!strchr(text, '\n'))
        return 1;
    if (ps_starts_with(t->said, "/proc/") && !strstr(t->said, ": warning: "))
        memcpy(t->error, t->said, sizeof t->error);
    t->said[0] = '\0';
    return 1;
}

static ps_status explain(const translation *t)
{
    ps_text *text = t->reader->text;
    const char *colon = strchr(t->error, ':');
    char *what = NULL;
    size_t line = colon ? strtoul(colon + 1, &what, 10) : 0;
    what = what ? what + strspn(what, ": ") : NULL;
    bool in_data = colon && (size_t)(colon - t->error) == strlen(t->paths[1]) &&
                   ps_starts_with(t->error, t->paths[1]);
    text->line = in_data && line > 0 ? t->skipped_lines + line : 0;
    return ps_text_reject(text, "%.*s; give n, m, sigma and p as for GLPK's jssp.mod",
                          what ? (int)strcspn(what, "\n") : 0, what ? what : "");
}

static ps_status translate(void *state)
{
    translation *t = state;
    glp_tran *translator = glp_mpl_alloc_wksp();
    glp_prob *lp = glp_create_prob();
    ps_set_message(t->reader->context, "out of memory"); /* all that GLPK could escape for */
    glp_term_hook(overhear, t);
    glp_term_out(GLP_ON);
    if (glp_mpl_read_model(translator, t->paths[0], 1) ||
        glp_mpl_read_data(translator, t->paths[1]) || glp_mpl_generate(translator, NULL))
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
    translation t = {.reader = r, .descriptors = {-1, -1}};
    const char *whole;
    PS_TRY(ps_text_peek(r->text, SIZE_MAX, &whole));
    const char *data = find_data(whole);
    for (const char *c = whole; c < data; c++)
        t.skipped_lines += *c == '\n';
    ps_status status = hold(&t, 0, model);
    if (status == PS_OK)
        status = hold(&t, 1, data);
    if (status == PS_OK)
        status = ps_with_glpk(translate, &t, r->context);
    for (int i = 0; i < 2; i++)
        if (t.descriptors[i] >= 0)
            close(t.descriptors[i]);
    PS_TRY(status);
    return ps_plant_build(r->plant, r->steps.items, r->steps.count, r->steps.count / t.machines,
                          (uint32_t)t.machines, r->arena, r->context);
}
